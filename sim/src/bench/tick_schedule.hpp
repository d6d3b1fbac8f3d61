#pragma once

#include <cstdint>

#include "bqemu/model.hpp"

namespace bqemu {

/// Clock edges, counted from 1 at the first after reset.
using Cycle = std::int64_t;

/// The cycles on which bq_timebase's ticks reach a die, worked out without running it.
/// Calls must not go back in time.
class TickSchedule {
 public:
  explicit TickSchedule(std::int64_t clock_hz, Duration gauge_tick = kGaugeTick)
      : clock_hz_(clock_hz), gauge_tick_ns_(gauge_tick.count()) {}

  Cycle us_tick_after(Cycle cycle) {
    if (us_cycle_ <= cycle) us_cycle_ = cycle_of_us(++us_index_);
    if (us_cycle_ <= cycle) {  // the scheduler has jumped
      us_index_ = us_until(cycle) + 1;
      us_cycle_ = cycle_of_us(us_index_);
    }
    return us_cycle_;
  }

  Cycle gauge_tick_after(Cycle cycle) {
    while (gauge_cycle_ <= cycle) {
      gauge_ns_ += gauge_tick_ns_;
      gauge_cycle_ = cycle_of_us((gauge_ns_ + 999) / 1000);
    }
    return gauge_cycle_;
  }

  /// How many ticks come from the next one up to `limit`.
  std::int64_t us_ticks_until(Cycle limit) const { return us_until(limit) - us_index_ + 1; }
  std::int64_t gauge_ticks_until(Cycle limit) const {
    return (us_until(limit) * 1000 - gauge_ns_) / gauge_tick_ns_ + 1;
  }

  /// The cycle of the last of `count` ticks from the next one.
  Cycle last_of_us_ticks(std::int64_t count) {
    us_index_ += count - 1;
    return us_cycle_ = cycle_of_us(us_index_);
  }
  Cycle last_of_gauge_ticks(std::int64_t count) {
    gauge_ns_ += (count - 1) * gauge_tick_ns_;
    return gauge_cycle_ = cycle_of_us((gauge_ns_ + 999) / 1000);
  }

  Ticks at(Cycle cycle) {
    const bool gauge = gauge_tick_after(cycle - 1) == cycle;
    return {.us = gauge || us_tick_after(cycle - 1) == cycle, .gauge = gauge};
  }

 private:
  static constexpr std::int64_t kMega = 1'000'000;
  static constexpr Cycle kLatency = 2;  // the registers inside bq_timebase

  // Whole seconds are split off so that 400 days at 100 MHz fit in 64 bits.
  Cycle cycle_of_us(std::int64_t us) const {
    return us / kMega * clock_hz_ + (us % kMega * clock_hz_ + kMega - 1) / kMega + kLatency;
  }

  std::int64_t us_until(Cycle cycle) const {
    const Cycle run = cycle - kLatency;
    return run / clock_hz_ * kMega + run % clock_hz_ * kMega / clock_hz_;
  }

  std::int64_t clock_hz_, gauge_tick_ns_;
  std::int64_t us_index_ = 0, gauge_ns_ = 0;
  Cycle us_cycle_ = 0, gauge_cycle_ = 0;
};

}  // namespace bqemu
