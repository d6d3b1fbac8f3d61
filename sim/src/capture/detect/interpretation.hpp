#pragma once

#include <optional>
#include <span>
#include <vector>

#include "monitor/decode/decoder.hpp"

namespace bqemu::capture {

using monitor::Party;
using monitor::Pulse;

/// A sender repeats a time to within 3 %, and a host keeps its pace to within an eighth: the loops
/// and calls between its bits vary more than a delay does.
inline constexpr int kRepeatedWithin = 32, kPacedWithin = 8;

/// The lower of the middle values.
std::optional<Duration> median(std::vector<Duration> times);

/// One way to read a capture: what is supposed of it, and how its bits then usually look.
struct Interpretation : monitor::Calibration {
  Interpretation(const ChipType& chip, bool upside_down, const Calibration& calibration,
                 std::span<const Pulse> pulses);

  bool is_hdq() const { return type->bus == Bus::Hdq; }
  bool is_reset(const Pulse& pulse) const { return pulse.width() >= thresholds.reset; }
  bool is_one(const Pulse& pulse) const { return pulse.width() < thresholds.zero; }

  /// Whether some bit is as wide, give or take `doubt`.
  bool is_usual(Duration width, Duration doubt = {}) const;

  /// Whether two falls this far apart are too close to be two bits.
  bool is_crowded(Duration gap) const;

  /// Whether they are about one bit apart.
  bool is_on_the_beat(Duration gap) const;

  const ChipType* type;
  bool inverted;
  Duration noise_lows{};        // all that are shorter are noise
  bool noise_like_bits = true;  // a pulse of a usual width is noise if it comes out of turn
  bool slots_merge = true;      // SDQ: a long low is several slots if it keeps their pace

  Duration cycle;                // from one bit's fall to the next
  Duration zero, zero_cycle;     // SDQ: a 0 that the host writes, and its slot
  std::vector<Duration> widths;  // of the pulses that are surely bits, in rising order
};

}  // namespace bqemu::capture
