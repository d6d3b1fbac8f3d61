#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "bench/tick_schedule.hpp"
#include "bqemu/bench.hpp"

namespace bqemu {

/// Time warp: clocks the models only on the edges that they say they need.
class Scheduler {
 public:
  Scheduler(std::vector<std::unique_ptr<Model>> models, const BenchOptions& options)
      : ticks_(options.clock_hz), least_need_(options.warp ? Need::GaugeTick : Need::Clock) {
    for (auto& model : models) chips_.push_back({std::move(model), {}});
  }

  /// Runs up to edge `limit` with the wire at `dq`. Returns true, early, after an edge that changed
  /// pulls_low(), or after any evaluated edge when `single_step` is set.
  bool run(Cycle limit, bool dq, bool single_step) {
    for (Cycle next = next_needed(); next <= limit; next = next_needed()) {
      const bool was_low = pulls_low_;
      evaluate(next, dq);
      if (single_step || pulls_low_ != was_low) return true;
    }
    cycle_ = std::max(cycle_, limit);
    return false;
  }

  /// A model's need holds only for the inputs of its last clock, so any change costs one more.
  void inputs_changed() {
    for (Chip& chip : chips_) chip.last.need = Need::Clock;
    need_ = Need::Clock;
  }

  Cycle cycle() const { return cycle_; }
  bool pulls_low() const { return pulls_low_; }
  std::uint64_t evaluated() const { return evaluated_; }
  std::size_t size() const { return chips_.size(); }
  Model& model(std::size_t index) const { return *chips_.at(index).model; }

 private:
  struct Chip {
    std::unique_ptr<Model> model;
    Response last;
  };

  Cycle next_needed() {
    if (need_ == Need::Clock) return cycle_ + 1;
    return need_ == Need::Microsecond ? ticks_.us_tick_after(cycle_)
                                      : ticks_.gauge_tick_after(cycle_);
  }

  void evaluate(Cycle cycle, bool dq) {
    const Ticks ticks = ticks_.at(cycle);
    const Need served = ticks.gauge ? Need::GaugeTick : ticks.us ? Need::Microsecond : Need::Clock;
    Need need = least_need_;
    bool low = false;
    for (Chip& chip : chips_) {
      if (std::max(chip.last.need, least_need_) >= served) chip.last = chip.model->clock(ticks, dq);
      need = std::max(need, chip.last.need);
      low = low || chip.last.pulls_low;
    }
    need_ = need;
    pulls_low_ = low;
    cycle_ = cycle;
    ++evaluated_;
  }

  std::vector<Chip> chips_;
  TickSchedule ticks_;
  Need least_need_;
  Need need_ = Need::Clock;
  Cycle cycle_ = 0;
  bool pulls_low_ = false;
  std::uint64_t evaluated_ = 0;
};

}  // namespace bqemu
