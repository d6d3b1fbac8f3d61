#pragma once

#include <algorithm>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "bench/sense_meter.hpp"
#include "bench/tick_schedule.hpp"
#include "bqemu/bench.hpp"

namespace bqemu {

/// Time warp: clocks the models only on the edges that they say they need.
class Scheduler {
 public:
  /// A cell's voltage at SB, which sags with the current.
  struct SbLine {
    double open_volts = 0, volts_per_sense_volt = 0;

    Voltage at(Voltage sense) const {
      return volts(std::clamp(open_volts + volts_per_sense_volt * sense.volts(), 0.0, 1e3));
    }
  };

  struct Chip {
    std::unique_ptr<Model> model;
    std::optional<SenseMeter> meter;  // for a die
    TickSchedule ticks;               // each part has its own timer
    Response last{};
    bool on_wire = true;  // off it, the chip sees an idle line
    std::optional<SbLine> sb{};

    /// A die looks at these inputs on gauge ticks alone, so they cost no clock.
    void give_mean() const {
      model->set_mean_sense(meter->mean());
      if (sb) model->set_sb(sb->at(meter->mean()));
    }
  };

  Scheduler(std::vector<std::unique_ptr<Model>> models, const BenchOptions& options)
      : ticks_(options.clock_hz), least_need_(options.warp ? Need::GaugeTick : Need::Clock) {
    for (auto& model : models) {
      const std::optional<DieTraits> die = model->die_traits();
      const TickSchedule ticks(options.clock_hz, die ? die->gauge_tick : kGaugeTick);
      chips_.push_back({std::move(model), std::nullopt, ticks});
      if (die) chips_.back().meter.emplace(*die, options.clock_hz);
    }
  }

  /// Runs up to edge `limit` with the wire at `dq`. Returns true, early, after an edge that changed
  /// pulls_low(), or after any evaluated edge when `single_step` is set.
  bool run(Cycle limit, bool dq, bool single_step) {
    for (Cycle next = next_needed(); next <= limit; next = next_needed()) {
      const bool was_low = pulls_low_;
      const Need served = need_;
      evaluate(next, dq);
      if (single_step || pulls_low_ != was_low) return true;
      if (need_ != served || need_ == Need::Clock || chips_.size() != 1) continue;
      need_ == Need::GaugeTick ? repeat_gauge_ticks(limit) : repeat_microseconds(limit);
      if (pulls_low_ != was_low) return true;
    }
    cycle_ = std::max(cycle_, limit);
    return false;
  }

  /// A model's need holds only for the inputs of its last clock, so any change costs one more.
  void inputs_changed() {
    for (Chip& chip : chips_) chip.last.need = Need::Clock;
    need_ = Need::Clock;
  }

  void contact_changed() {
    pulls_low_ = std::ranges::any_of(
        chips_, [](const Chip& chip) { return chip.on_wire && chip.last.pulls_low; });
    inputs_changed();
  }

  Cycle cycle() const { return cycle_; }
  bool pulls_low() const { return pulls_low_; }
  std::uint64_t evaluated() const { return evaluated_; }
  std::span<Chip> chips() { return chips_; }

  Cycle next_needed() {
    if (need_ == Need::Clock) return cycle_ + 1;
    return need_ == Need::Microsecond ? ticks_.us_tick_after(cycle_) : next_gauge_tick_;
  }

 private:
  // Most ticks are just like the one before, and a chip that is alone takes those in a tight loop.
  void repeat_gauge_ticks(Cycle limit) {
    Chip& chip = chips_.front();
    if (next_gauge_tick_ > limit || !chip.meter) return;
    std::int64_t most = chip.ticks.gauge_ticks_until(limit);
    std::span<const Voltage> means;
    if (!chip.meter->settled()) {
      if (chip.sb) return;  // it follows the mean
      means = chip.meter->coming_means();
      most = std::min<std::int64_t>(most, std::ssize(means));
    }
    const std::int64_t count = chip.model->repeat_tick(most, means);
    if (count == 0) return;
    chip.meter->pass(count);
    end_repeats(chip.ticks.last_of_gauge_ticks(count), count);
  }

  void repeat_microseconds(Cycle limit) {
    const Cycle last = std::min(limit, next_gauge_tick_ - 1);
    if (was_gauge_tick_ || ticks_.us_tick_after(cycle_) > last) return;
    const std::int64_t count = chips_.front().model->repeat_tick(ticks_.us_ticks_until(last), {});
    if (count > 0) end_repeats(ticks_.last_of_us_ticks(count), count);
  }

  void end_repeats(Cycle cycle, std::int64_t count) {
    Chip& chip = chips_.front();
    chip.last = chip.model->response();
    need_ = chip.last.need;
    pulls_low_ = chip.last.pulls_low && chip.on_wire;
    next_gauge_tick_ = chip.ticks.gauge_tick_after(cycle);
    cycle_ = cycle;
    evaluated_ += static_cast<std::uint64_t>(count);
  }

  [[gnu::always_inline]] void evaluate(Cycle cycle, bool dq) {
    was_gauge_tick_ = cycle == next_gauge_tick_;
    const bool us = was_gauge_tick_ || ticks_.us_tick_after(cycle - 1) == cycle;
    Need need = least_need_;
    bool low = false;
    Cycle next_gauge_tick = std::numeric_limits<Cycle>::max();
    for (Chip& chip : chips_) {
      const bool gauge = chip.ticks.gauge_tick_after(cycle - 1) == cycle;
      if (gauge && chip.meter && chip.meter->tick()) chip.give_mean();
      const Need served = gauge ? Need::GaugeTick : us ? Need::Microsecond : Need::Clock;
      if (std::max(chip.last.need, least_need_) >= served) {
        chip.last = chip.model->clock({us, gauge}, dq || !chip.on_wire);
      }
      need = std::max(need, chip.last.need);
      low = low || (chip.last.pulls_low && chip.on_wire);
      next_gauge_tick = std::min(next_gauge_tick, chip.ticks.gauge_tick_after(cycle));
    }
    need_ = need;
    pulls_low_ = low;
    next_gauge_tick_ = next_gauge_tick;
    cycle_ = cycle;
    ++evaluated_;
  }

  std::vector<Chip> chips_;
  TickSchedule ticks_;
  Need least_need_;
  Need need_ = Need::Clock;
  Cycle cycle_ = 0, next_gauge_tick_ = 0;
  bool pulls_low_ = false, was_gauge_tick_ = false;
  std::uint64_t evaluated_ = 0;
};

}  // namespace bqemu
