#pragma once

#include <algorithm>
#include <cmath>

#include "bqemu/load.hpp"
#include "support/clipped_line.hpp"

namespace bqemu {

/// The sense voltage over time, in closed form: a train of pulses, or a ramp to a steady level.
/// Levels are in the RTL's steps of 0.1 uV.
class SenseCurve {
 public:
  static constexpr std::int64_t kNanovoltsPerStep = 100;
  static constexpr double kVoltsPerStep = kNanovoltsPerStep / 1e9;

  static double steps(Voltage voltage) {
    return static_cast<double>(voltage.nanovolts) / kNanovoltsPerStep;
  }
  static Voltage voltage(double steps) { return {std::llround(steps * kNanovoltsPerStep)}; }

  SenseCurve() = default;

  SenseCurve(Duration start, const PulsedLoad& load)
      : start_(start),
        first_(steps(load.level)),
        second_(steps(load.rest)),
        first_time_(std::chrono::round<Duration>(load.period * load.duty)),
        period_(load.period) {}

  SenseCurve(Duration start, Voltage from, Voltage to, Duration over)
      : start_(start), first_(steps(from)), second_(steps(to)), first_time_(over) {}

  bool steady_from(Duration time) const { return !pulsed() && time - start_ >= first_time_; }

  /// Where a ramp ends, or the mean of the pulses.
  double lasting_level() const {
    return pulsed() ? std::lerp(second_, first_, ratio(first_time_, period_)) : second_;
  }

  /// With pulses averaged out.
  double level_at(Duration time) const {
    if (pulsed() || steady_from(time)) return lasting_level();
    return std::lerp(first_, second_, ratio(time - start_, first_time_));
  }

  /// As a cell feels it: only fast pulses are averaged out.
  double felt_level(Duration time) const {
    if (period_ < kShortestFeltPeriod) return level_at(time);
    return (time - start_) % period_ < first_time_ ? first_ : second_;
  }

  /// When felt_level() next jumps or bends.
  Duration corner_after(Duration time) const {
    const Duration age = time - start_;
    if (!pulsed()) return age < first_time_ ? start_ + first_time_ : Duration::max();
    if (period_ < kShortestFeltPeriod) return Duration::max();
    const Duration phase = age % period_;
    return time - phase + (phase < first_time_ ? first_time_ : period_);
  }

  /// In steps times nanoseconds, of the curve clipped to `least` and `most`.
  double integral(Duration from, Duration to, double least, double most) const {
    const Duration early = first_time_until(to) - first_time_until(from);
    const double early_level = pulsed() ? std::clamp(first_, least, most)
                                        : clipped_mean(level_at(from), level_at(to), least, most);
    return early_level * static_cast<double>(early.count()) +
           std::clamp(second_, least, most) * static_cast<double>((to - from - early).count());
  }

 private:
  static constexpr std::chrono::milliseconds kShortestFeltPeriod{100};

  static double ratio(Duration part, Duration whole) {
    return static_cast<double>(part.count()) / static_cast<double>(whole.count());
  }

  bool pulsed() const { return period_ != Duration{}; }

  Duration first_time_until(Duration time) const {
    const Duration age = time - start_;
    if (!pulsed()) return std::min(age, first_time_);
    return age / period_ * first_time_ + std::min(age % period_, first_time_);
  }

  Duration start_{};
  double first_ = 0, second_ = 0;
  Duration first_time_{};  // of each pulse, or of the ramp
  Duration period_{};      // 0 without pulses
};

}  // namespace bqemu
