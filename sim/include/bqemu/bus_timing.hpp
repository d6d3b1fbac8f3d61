#pragma once

// A datasheet's timing table, as data.

#include <string_view>

#include "bqemu/units.hpp"

namespace bqemu {

/// A least or a greatest time, with the datasheet's symbol for it.
struct TimeLimit {
  std::string_view symbol;
  Duration time{};
};

/// A table that gives no maximum has kLongestRun there.
struct TimeRange {
  TimeLimit least, most;
};

/// A range whose two ends have one symbol.
constexpr TimeRange time_range(std::string_view symbol, Duration least, Duration most) {
  return {{symbol, least}, {symbol, most}};
}

struct HdqTiming {
  TimeLimit break_low, break_recovery, host_cycle;  ///< minimums
  TimeRange host_one, host_zero, chip_one, chip_zero, chip_cycle;
  TimeRange response;  ///< from the host's last falling edge to the first of the answer
  TimeRange listen;    ///< when a driver must be ready for that edge
};

struct SdqTiming {
  TimeLimit slot, slot_recovery, reset_high;  ///< minimums
  TimeRange reset_low, host_one, host_zero, read_strobe;
  TimeRange presence_delay, presence_low, chip_zero;
};

}  // namespace bqemu
