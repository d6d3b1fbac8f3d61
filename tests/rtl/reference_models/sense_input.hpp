#pragma once

// The sense voltage as the models see it: clipped, integrated exactly, and cut at the gauge ticks.

#include <cstdint>
#include <variant>

#include "bqemu/units.hpp"

namespace bqemu::reference {

inline constexpr Duration kTick{9'765'625};

/// The front end resolves 0.1 uV.
inline constexpr std::int64_t kStepNanovolts = 100;

/// Areas are in nanovolts times nanoseconds. This is that of one step for one tick.
inline constexpr std::int64_t kStepArea = kStepNanovolts * kTick.count();

inline std::int64_t steps_of(Voltage voltage) {
  return voltage.nanovolts / kStepNanovolts;
}

inline std::int64_t divide_down(std::int64_t value, std::int64_t by) {
  return value / by - (value % by < 0);
}
inline std::int64_t divide_up(std::int64_t value, std::int64_t by) {
  return -divide_down(-value, by);
}

/// A quantity that is fixed only within bounds.
struct Bounds {
  std::int64_t least = 0, most = 0;
};

/// In steps.
inline Bounds mean_of(std::int64_t area, std::int64_t ticks) {
  return {divide_down(area, ticks * kStepArea), divide_up(area, ticks * kStepArea)};
}

/// `level` for the first `on` of each period, then `rest`.
struct Pulses {
  Voltage level, rest;
  Duration on, period;
};

/// A straight line, which then stays at `to`.
struct Ramp {
  Voltage from, to;
  Duration over;
};

using Load = std::variant<Voltage, Pulses, Ramp>;

/// Gauge ticks in a row that each have the same area. If several, it is of whole steps.
struct TickRun {
  std::int64_t ticks = 0, area = 0;
};

/// Makes a model wrong on purpose, to show that the scenarios can tell.
enum class Flaw {
  None,
  Gain,      ///< 5 % too much
  Sampling,  ///< takes the level at each tick for the whole tick
  Unclipped  ///< averages first, and clips the mean
};

/// Times are on the chips' clock, so that a tick ends at each multiple of kTick.
class SenseInput {
 public:
  /// A bench has no load before its own time 0, which is `boot` into the first tick. It takes the
  /// mean over the rest of that tick for the whole.
  SenseInput(Voltage full_scale, Duration boot, Flaw flaw)
      : full_scale_(full_scale.nanovolts), flaw_(flaw), boot_(boot), now_(boot), start_(boot) {}

  /// Hands out the next ticks that end by `time`. When it gives none, it has reached `time`.
  TickRun advance_towards(Duration time);

  /// From the time that was last reached.
  void set(const Load& load);

  /// The lowest and highest level of the present load and since the last tick but one, in steps.
  Bounds extremes() const;

 private:
  std::int64_t clipped(Voltage level) const;
  std::int64_t area(Duration from, Duration to) const;
  std::int64_t ramp_area(const Ramp& ramp, Duration from, Duration to) const;
  std::int64_t flawed(std::int64_t tick_area) const;

  std::int64_t full_scale_;
  Flaw flaw_;
  Load load_;
  Duration boot_, now_, start_;
  std::int64_t open_area_ = 0;  ///< of the tick that is under way
  Bounds earlier_;              ///< the extremes of loads that ended lately
};

}  // namespace bqemu::reference
