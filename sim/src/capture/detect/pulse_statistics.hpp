#pragma once

#include <optional>
#include <span>
#include <vector>

#include "monitor/decode/decoder.hpp"

namespace bqemu::capture {

using monitor::Party;
using monitor::Pulse;

/// The lower of the middle values.
std::optional<Duration> median(std::vector<Duration> times);

/// What is supposed of a capture, beyond its bus and its polarity.
struct Hypothesis {
  /// SDQ: when a long low is taken for several slots.
  enum class Merging {
    Never,
    OnTheBeat,   // it ends, and the next pulse starts, as if the slots had kept their pace
    BackToBack,  // also if it is as long as a 0 and another bit together
  };

  Duration noise_lows{}, noise_highs{};  // all that are shorter are noise
  bool noise_like_bits = true;  // a pulse of a usual width is noise if it comes out of turn
  Merging merging = Merging::OnTheBeat;
  bool wide = false;            // HDQ: the device has 16-bit registers
  std::size_t out_of_step = 0;  // HDQ: the bits of a transfer that began before the recording
};

/// How the bits of one capture look, against which an odd pulse stands out.
struct PulseStatistics : Hypothesis {
  PulseStatistics(const ChipType& chip, std::span<const Pulse> pulses,
                  const monitor::Calibration& calibration);

  bool is_reset(const Pulse& pulse) const { return pulse.width() >= thresholds.reset; }
  bool is_one(const Pulse& pulse) const { return pulse.width() < thresholds.zero; }
  bool is_near(Duration a, Duration b) const;
  bool is_usual(Duration width, Duration doubt = {}) const;

  /// Whether two falls this far apart are too close to be two bits.
  bool is_crowded(Duration gap) const;

  /// Whether they are about one bit apart.
  bool is_on_the_beat(Duration gap) const;

  const ChipType* type;
  Bus bus;
  monitor::Thresholds thresholds;
  Duration slack;                // how far a measured time may be off
  Duration cycle;                // from one bit's fall to the next
  Duration zero, zero_cycle;     // SDQ: a 0 that the host writes, and its slot
  std::vector<Duration> widths;  // of the pulses that are surely bits, in rising order
};

}  // namespace bqemu::capture
