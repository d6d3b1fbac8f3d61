#pragma once

#include <optional>
#include <span>
#include <vector>

#include "monitor/decode/pulse.hpp"

namespace bqemu::capture {

using monitor::Party;
using monitor::Pulse;

/// The lower of the middle values.
std::optional<Duration> median(std::vector<Duration> times);

/// How the bits of one capture look, against which an odd pulse stands out.
struct PulseStatistics {
  /// SDQ: when a long low is taken for several slots.
  enum class Merging {
    Never,
    OnTheBeat,   // it ends, and the next pulse starts, as if the slots had kept their pace
    BackToBack,  // also if it is as long as a 0 and another bit together
  };

  PulseStatistics(const ChipType& chip, std::span<const Pulse> pulses, Duration slack);

  bool is_near(Duration a, Duration b) const;
  bool is_usual(Duration width) const;

  /// Whether two falls this far apart are too close to be two bits.
  bool is_crowded(Duration gap) const;

  /// Whether they are about one bit apart.
  bool is_on_the_beat(Duration gap) const;

  const ChipType* type;
  Bus bus;
  Duration slack;                // how far a measured time may be off
  Duration cycle;                // from one bit's fall to the next
  Duration zero, zero_cycle;     // SDQ: a 0 that the host writes, and its slot
  std::vector<Duration> widths;  // of the pulses that are surely bits, in rising order
  Merging merging = Merging::OnTheBeat;
  bool wide = false;  // HDQ: the device has 16-bit registers
};

}  // namespace bqemu::capture
