#pragma once

#include "bench/tick_schedule.hpp"

namespace bqemu {

/// Maps clock edges to simulated time and back.
class Oscillator {
 public:
  /// Edge `cycle` happens at `time`.
  Oscillator(std::int64_t hz, Cycle cycle, Duration time) : hz_(hz), cycle_(cycle), time_(time) {}

  /// Rounded up to a nanosecond.
  Duration time_of(Cycle cycle) const {
    const Cycle run = cycle - cycle_;
    return time_ + Duration{run / hz_ * kGiga + (run % hz_ * kGiga + hz_ - 1) / hz_};
  }

  /// In nanoseconds, with their fraction.
  long double exact_period() const { return static_cast<long double>(kGiga) / hz_; }
  long double exact_time_of(Cycle cycle) const {
    return time_.count() + (cycle - cycle_) * exact_period();
  }

  /// The last edge at or before `time`.
  Cycle cycle_at(Duration time) const {
    const std::int64_t run = (time - time_).count();
    return cycle_ + run / kGiga * hz_ + run % kGiga * hz_ / kGiga;
  }

 private:
  static constexpr std::int64_t kGiga = 1'000'000'000;

  std::int64_t hz_;
  Cycle cycle_;
  Duration time_;
};

}  // namespace bqemu
