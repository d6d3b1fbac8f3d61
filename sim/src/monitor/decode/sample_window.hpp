#pragma once

// When a host's sample reads the same from every part that keeps to its datasheet.

#include "bqemu/bus_timing.hpp"

namespace bqemu::monitor {

/// After the fall of a chip's bit: every part has ended a 1, and none has ended a 0.
inline TimeRange bit_window(const HdqTiming& timing) {
  return {timing.chip_one.most, timing.chip_zero.least};
}

/// After the end of a reset: every part's presence pulse has begun, and none has ended.
inline TimeRange presence_window(const SdqTiming& timing) {
  const TimeLimit& shortest = timing.presence_low.least;
  return {timing.presence_delay.most,
          {shortest.symbol, timing.presence_delay.least.time + shortest.time}};
}

}  // namespace bqemu::monitor
