#pragma once

#include <array>
#include <span>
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
    reset_time_ = split(oscillator.exact_time_of(0));
    tick_length_ = split(cycles_per_tick_ * oscillator.exact_period());
    taken_ = foreseen_ = 0;
  }

  void follow(const SenseCurve& curve, Duration now) {
    // The first tick begins microseconds before time 0, and stands for what follows that.
    if (settled_) tick_start_ = reached_ = std::max(end_of_tick(ticks_), Duration{});
    // A tick reaches the die about a microsecond after it has ended.
    if (!ended_ && end_of_tick(ticks_ + 1) <= now) end_tick();
    integrate_until(now);
    curve_ = curve;
    settled_ = false;
    taken_ = foreseen_ = 0;
  }

  /// Call just before each gauge tick. True if mean() has changed.
  bool tick() {
    if (!settled_ && !ended_) end_tick();
    ++ticks_;
    ended_ = false;
    return std::exchange(mean_, next_mean_) != next_mean_;
  }

  /// Whether every later tick has the same mean.
  bool settled() const { return settled_ && mean_ == next_mean_; }

  /// The means of some of the coming ticks while the load changes, if it goes on as it is.
  std::span<const Voltage> coming_means() {
    if (ended_ || settled_ || curve_.steady_from(tick_start_)) return {};
    if (taken_ == foreseen_) foresee();
    return std::span(means_).subspan(taken_, foreseen_ - taken_);
  }

  /// In place of tick(), for settled ticks or for the first of coming_means().
  void pass(std::int64_t ticks) {
    if (!settled_) take(static_cast<std::size_t>(ticks));
    mean_ = next_mean_;
    ticks_ += ticks;
  }

  Voltage mean() const { return mean_; }

 private:
  // Nanoseconds. A double is too coarse for a year of them, and a long double is slow on each tick.
  struct ExactTime {
    std::int64_t whole = 0;
    double fraction = 0;
  };

  struct TickEnd {
    Duration time;
    double carry;
  };

  static constexpr std::size_t kMostForeseen = 128;

  static ExactTime split(long double time) {
    const long double whole = std::floor(time);
    return {static_cast<std::int64_t>(whole), static_cast<double>(time - whole)};
  }

  Duration end_of_tick(std::int64_t tick) const {
    const double fractions =
        reset_time_.fraction + static_cast<double>(tick) * tick_length_.fraction;
    return Duration{reset_time_.whole + tick * tick_length_.whole +
                    static_cast<std::int64_t>(fractions)};
  }

  void integrate_until(Duration time) {
    if (time <= reached_) return;
    area_ += curve_.integral(reached_, time, -limit_, limit_);
    reached_ = time;
  }

  // The divisions of one tick wait for each other, but those of several ticks overlap.
  void foresee() {
    TickEnd last{tick_start_, carry_};
    Duration from = reached_;
    double area = area_;
    taken_ = foreseen_ = 0;
    do {
      const auto tick = ticks_ + 1 + static_cast<std::int64_t>(foreseen_);
      const Duration end = std::max(from, end_of_tick(tick));
      area += curve_.integral(from, end, -limit_, limit_);
      const double exact = last.carry + area / static_cast<double>((end - last.time).count());
      const std::int64_t steps = std::llrint(exact);
      means_[foreseen_] = {steps * SenseCurve::kNanovoltsPerStep};
      ends_[foreseen_] = last = {end, exact - static_cast<double>(steps)};
      from = end;
      area = 0;
    } while (++foreseen_ < kMostForeseen && !curve_.steady_from(from));
  }

  void take(std::size_t ticks) {
    taken_ += ticks;
    next_mean_ = means_[taken_ - 1];
    carry_ = ends_[taken_ - 1].carry;
    start_tick(ends_[taken_ - 1].time);
  }

  void start_tick(Duration time) {
    tick_start_ = reached_ = time;
    area_ = 0;
  }

  void end_tick() {
    settled_ = curve_.steady_from(tick_start_);
    if (settled_) {
      const double level = std::clamp(curve_.lasting_level(), -limit_, limit_);
      next_mean_ = {std::llround(level) * SenseCurve::kNanovoltsPerStep};
      start_tick(std::max(reached_, end_of_tick(ticks_ + 1)));
    } else {
      if (taken_ == foreseen_) foresee();
      take(1);
    }
    ended_ = true;
  }

  double limit_;
  long double cycles_per_tick_;
  ExactTime reset_time_, tick_length_;
  SenseCurve curve_;
  std::int64_t ticks_ = 0;
  Voltage mean_, next_mean_;
  Duration tick_start_{}, reached_{};
  double area_ = 0, carry_ = 0;
  std::array<Voltage, kMostForeseen> means_{};
  std::array<TickEnd, kMostForeseen> ends_{};
  std::size_t foreseen_ = 0, taken_ = 0;
  bool ended_ = false;   // the coming tick's mean is known
  bool settled_ = true;  // so is that of every later one, and nothing needs working out
};

}  // namespace bqemu
