#include <algorithm>

#include "comparison.hpp"

namespace bqemu::reference {
namespace {

/// Bounds the time until a failure is reported. The script is then just less short.
constexpr double kMostShrinkingDays = 10;
constexpr double kTransfersLikeADay = 3000;

/// False if the step is short already.
bool halve(Step& step) {
  if (auto* noise = std::get_if<Noise>(&step); noise && noise->pieces.size() > 1) {
    noise->pieces.resize(noise->pieces.size() / 2);
    return true;
  }
  auto* wait = std::get_if<Wait>(&step);
  if (wait == nullptr || wait->time < 2s) return false;
  wait->time = std::chrono::floor<std::chrono::seconds>(wait->time / 2);
  return true;
}

class Shrinker {
 public:
  Shrinker(Scenario scenario, Flaw flaw) : best_(std::move(scenario)), flaw_(flaw) {
    keep_if_failing(best_);
  }

  Scenario run() {
    for (bool smaller = true; smaller;) {
      smaller = drop_chips();
      for (auto span = best_.steps.size() / 2; span > 0; span /= 2) smaller |= drop_steps(span);
      smaller |= halve_steps();
    }
    return best_;
  }

 private:
  bool keep_if_failing(Scenario trial) {
    if (days_ > kMostShrinkingDays) return false;
    const Outcome outcome = compare(trial, flaw_);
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

  bool halve_steps() {
    bool halved = false;
    for (std::size_t index = 0; index < best_.steps.size(); ++index) {
      Scenario trial = best_;
      if (halve(trial.steps[index])) halved |= keep_if_failing(std::move(trial));
    }
    return halved;
  }

  Scenario best_;
  Flaw flaw_;
  double days_ = 0;
};

}  // namespace

Scenario shrink(Scenario scenario, Flaw flaw) {
  return Shrinker(std::move(scenario), flaw).run();
}

}  // namespace bqemu::reference
