#pragma once

#include <utility>

#include "bench/oscillator.hpp"
#include "bench/sense_curve.hpp"

namespace bqemu {

/// Does for one die what bq_sense_mean does in a top, without running a clock for it: the mean of
/// the sense voltage over each gauge tick, with the rounding error carried to the next.
class SenseMeter {
 public:
  SenseMeter(const DieTraits& die, std::int64_t clock_hz)
      : limit_(SenseCurve::steps(die.full_scale)),
        cycles_per_tick_(static_cast<long double>(die.gauge_tick.count()) * clock_hz / 1e9L) {}

  /// Ticks are on the chip's own clock, which may be off.
  void keep_time_with(const Oscillator& oscillator) {
    reset_time_ = oscillator.exact_time_of(0);
    tick_length_ = cycles_per_tick_ * oscillator.exact_period();
  }

  void follow(const SenseCurve& curve, Duration now) {
    // The first tick begins microseconds before time 0, and stands for what follows that.
    if (settled_) tick_start_ = reached_ = std::max(end_of_tick(ticks_), Duration{});
    // A tick reaches the die about a microsecond after it has ended.
    if (!ended_ && end_of_tick(ticks_ + 1) <= now) end_tick();
    integrate_until(now);
    curve_ = curve;
    settled_ = false;
  }

  /// Call just before each gauge tick. True if mean() has changed.
  bool tick() {
    if (!settled_ && !ended_) end_tick();
    ++ticks_;
    ended_ = false;
    return std::exchange(mean_, next_mean_) != next_mean_;
  }

  /// Whether every later tick has the same mean, so that pass() can take the place of tick().
  bool settled() const { return settled_ && mean_ == next_mean_; }
  void pass(std::int64_t ticks) { ticks_ += ticks; }

  Voltage mean() const { return {mean_ * SenseCurve::kNanovoltsPerStep}; }

 private:
  Duration end_of_tick(std::int64_t tick) const {
    return Duration{static_cast<std::int64_t>(reset_time_ + tick * tick_length_)};
  }

  void integrate_until(Duration time) {
    if (time <= reached_) return;
    area_ += curve_.integral(reached_, time, -limit_, limit_);
    reached_ = time;
  }

  void end_tick() {
    settled_ = curve_.steady_from(tick_start_);
    integrate_until(end_of_tick(ticks_ + 1));
    if (settled_) {
      next_mean_ = std::llround(std::clamp(curve_.lasting_level(), -limit_, limit_));
    } else {
      carry_ += area_ / static_cast<double>((reached_ - tick_start_).count());
      next_mean_ = std::llrint(carry_);
      carry_ -= static_cast<double>(next_mean_);
    }
    area_ = 0;
    tick_start_ = reached_;
    ended_ = true;
  }

  double limit_;
  long double cycles_per_tick_, reset_time_ = 0, tick_length_ = 0;
  SenseCurve curve_;
  std::int64_t ticks_ = 0, mean_ = 0, next_mean_ = 0;
  Duration tick_start_{}, reached_{};
  double area_ = 0, carry_ = 0;
  bool ended_ = false;   // the coming tick's mean is known
  bool settled_ = true;  // so is that of every later one, and nothing needs working out
};

}  // namespace bqemu
