#include <algorithm>

#include "comparison.hpp"

namespace bqemu::reference {
namespace {

/// Bounds the time until a failure is reported. The script is then just less short.
constexpr double kMostShrinkingDays = 10;
constexpr double kTransfersLikeADay = 3000;

class Shrinker {
 public:
  Shrinker(Scenario scenario, const Distortion& distortion)
      : best_(std::move(scenario)), distortion_(distortion) {
    keep_if_failing(best_);
  }

  Scenario run() {
    for (bool smaller = true; smaller;) {
      smaller = drop_chips();
      for (auto span = best_.steps.size() / 2; span > 0; span /= 2) smaller |= drop_steps(span);
      smaller |= halve_waits();
    }
    return best_;
  }

 private:
  bool keep_if_failing(Scenario trial) {
    if (days_ > kMostShrinkingDays) return false;
    const Outcome outcome = compare(trial, distortion_);
    days_ +=
        outcome.totals.days + static_cast<double>(outcome.totals.transfers) / kTransfersLikeADay;
    if (outcome.mismatch.empty()) return false;
    trial.steps.resize(outcome.steps_done);
    best_ = std::move(trial);
    return true;
  }

  bool drop_chips() {
    bool dropped = false;
    for (auto index = std::ssize(best_.chips) - 1; index >= 0 && best_.chips.size() > 1; --index) {
      Scenario trial = best_;
      trial.chips.erase(trial.chips.begin() + index);
      dropped |= keep_if_failing(std::move(trial));
    }
    return dropped;
  }

  /// The last step is the one that fails, and stays.
  bool drop_steps(std::size_t span) {
    bool dropped = false;
    for (std::ptrdiff_t first = 0; first + 1 < std::ssize(best_.steps);) {
      Scenario trial = best_;
      const auto last =
          std::min(first + static_cast<std::ptrdiff_t>(span), std::ssize(trial.steps) - 1);
      trial.steps.erase(trial.steps.begin() + first, trial.steps.begin() + last);
      if (keep_if_failing(std::move(trial))) {
        dropped = true;
      } else {
        first = last;
      }
    }
    return dropped;
  }

  bool halve_waits() {
    bool halved = false;
    for (std::size_t index = 0; index < best_.steps.size(); ++index) {
      Scenario trial = best_;
      auto* wait = std::get_if<Wait>(&trial.steps[index]);
      if (wait == nullptr || wait->time < std::chrono::seconds{2}) continue;
      wait->time = std::chrono::floor<std::chrono::seconds>(wait->time / 2);
      halved |= keep_if_failing(std::move(trial));
    }
    return halved;
  }

  Scenario best_;
  const Distortion& distortion_;
  double days_ = 0;
};

}  // namespace

Scenario shrink(Scenario scenario, const Distortion& distortion) {
  return Shrinker(std::move(scenario), distortion).run();
}

}  // namespace bqemu::reference
