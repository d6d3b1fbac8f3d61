#pragma once

#include <array>
#include <cstdio>
#include <functional>
#include <memory>

#include "bqemu/capture.hpp"

namespace bqemu::capture {

/// Finds whether rows are samples at one rate.
class SampleSpacing {
 public:
  void note(Duration time);
  std::uint64_t count() const { return count_; }
  Duration last() const { return last_; }

  /// 0 unless there are many, evenly spaced.
  Duration period() const;

 private:
  std::uint64_t count_ = 0;
  Duration first_{}, last_{}, shortest_ = Duration::max(), longest_{};
};

/// One channel in volts. Its samples wait in a temporary file, as only all of them show the levels.
class AnalogTrack {
 public:
  /// The two voltages at which a wire dwells.
  struct Dwell {
    double low = 0, high = 0;
    bool swings = false;               // else it is one level with noise, or no digital signal
    std::optional<double> weak_low{};  // a third, where one side cannot pull the wire right down
  };

  AnalogTrack();

  void add(Duration time, double volts);
  const SampleSpacing& spacing() const { return spacing_; }
  Duration last_time() const { return spacing_.last(); }

  Dwell find_dwell() const;

  /// Reports the first level and each change, with hysteresis.
  AnalogLevels digitise(const Dwell& dwell, const std::function<void(const Level&)>& report,
                        const std::function<void(Duration, Voltage)>& on_volts) const;

 private:
  struct Sample {
    Duration time{};
    double volts = 0;
  };

  void replay(const std::function<void(const Sample&)>& take) const;

  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  SampleSpacing spacing_;
  std::array<double, 5> recent_{};
  double least_ = 0, most_ = 0;  // of the medians of `recent_`, which no spike reaches
};

}  // namespace bqemu::capture
