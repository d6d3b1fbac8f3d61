#pragma once

#include <fmt/format.h>

#include <array>
#include <utility>

#include "log/table.hpp"

namespace bqemu::logs {

/// Finds where the logger seems to have been off: a step far longer than all those around it.
class GapFinder {
 public:
  void see(const LogSample& sample) {
    const Duration length = sample.time - std::exchange(time_, sample.time);
    const double amperes =
        std::abs(sample.amperes) + std::abs(std::exchange(amperes_, sample.amperes));
    if (length > Duration{}) add({length, amperes * to_seconds(length), sample.line});
  }

  /// The line of the gap with the most charge and a warning, or line 0 if all hold little.
  std::pair<std::size_t, std::string> warning() const {
    GapFinder all = *this;  // with the last steps judged too
    for (std::size_t i = 0; i < recent_.size() / 2; ++i) all.add({});
    if (steps_ < recent_.size() || all.charge_in_gaps_ <= kLeastShareInGaps * charge_) return {};
    return {
        all.largest_.line,
        fmt::format("a gap of {} ends here, and a straight line bridges it; {:.0f} % of the log's "
                    "charge is in {}: if no current flowed there, add a row with 0 at each end",
                    to_string(all.largest_.length), 100 * all.charge_in_gaps_ / charge_,
                    counted(all.gaps_, "such gap"))};
  }

 private:
  // A logger that misses a few samples loses little.
  static constexpr int kStepsInAGap = 10;
  static constexpr double kLeastShareInGaps = 0.01;

  struct Step {
    Duration length{};
    double charge = 0;
    std::size_t line = 0;
  };

  void add(const Step& step) {
    charge_ += step.charge;
    recent_[steps_++ % recent_.size()] = step;
    const Step& middle = recent_[(steps_ + recent_.size() / 2) % recent_.size()];
    for (const Step& other : recent_) {
      if (&other != &middle && other.length * kStepsInAGap >= middle.length) return;
    }
    ++gaps_;
    charge_in_gaps_ += middle.charge;
    if (middle.charge > largest_.charge) largest_ = middle;
  }

  std::array<Step, 8> recent_;
  std::size_t steps_ = 0, gaps_ = 0;
  Duration time_{};
  double amperes_ = 0, charge_ = 0, charge_in_gaps_ = 0;
  Step largest_;
};

}  // namespace bqemu::logs
