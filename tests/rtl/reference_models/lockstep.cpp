#include "lockstep.hpp"

#include <fmt/format.h>

#include "script_text.hpp"

namespace bqemu::reference {

Lockstep::Lockstep(const Scenario& scenario, Flaw flaw, std::string& script)
    : type_(*scenario.chips.front().type),
      script_(script),
      boot_time_(Duration{1s} * Bench::kBootClocks / scenario.clock_hz),
      sense_(type_.full_scale, boot_time_, flaw),
      bench_(scenario.chips, {.clock_hz = scenario.clock_hz}) {
  note(fmt::format("# seed {}: bqemu run --clock {}Hz FILE", scenario.seed, scenario.clock_hz));
  for (const auto& chip : scenario.chips) {
    note(chip_line(chip));
    if (type_.bus == Bus::Sdq) {
      sdq_.push_back(std::make_unique<Bq2023Reference>(chip));
      references_.push_back(sdq_.back().get());
    } else {
      if (type_.name == "bq2019") hdq_ = make_bq2019(chip);
      if (type_.name == "bq2016") hdq_ = make_bq2016(chip);
      if (!hdq_) throw std::logic_error("the " + std::string(type_.name) + " has no reference");
      references_.push_back(hdq_.get());
    }
  }
  host_ = make_host(type_.bus, bench_);
  bench_.attach(*this);
  apply_inputs();
}

void Lockstep::start(Voltage level) {
  note("set sense " + exact_text(level));
  bench_.set_sense(level);
  apply_load(level);
}

void Lockstep::start(const Pulses& pulses) {
  const auto duty =
      fmt::format("{:.13f}%", 100 * to_seconds(pulses.on) / to_seconds(pulses.period));
  note(fmt::format("set sense {} period={} duty={} rest={}", exact_text(pulses.level),
                   exact_text(pulses.period), duty, exact_text(pulses.rest)));
  bench_.set_sense(
      PulsedLoad{pulses.level, pulses.period, parse_percent(duty, 0, 100), pulses.rest});
  apply_load(pulses);
}

void Lockstep::start(const Ramp& ramp) {
  start(ramp.from);
  note(fmt::format("set sense {} over={}", exact_text(ramp.to), exact_text(ramp.over)));
  bench_.ramp_sense(ramp.to, ramp.over);
  apply_load(ramp);
}

void Lockstep::set(const Set& step) {
  Environment inputs = bench_.environment();
  const Voltage voltage{step.value};
  std::string text = exact_text(voltage);
  if (step.input == "offset") inputs.offset = voltage;
  if (step.input == "sb") inputs.sb = voltage;
  if (step.input == "ts") inputs.ts = voltage;
  if (step.input == "temp") {
    inputs.temperature = {step.value};
    text = fmt::format("{}C", inputs.temperature.celsius());
  }
  if (step.input == "pdet" || step.input == "disp") {
    (step.input == "pdet" ? inputs.pdet : inputs.disp) = step.value != 0;
    text = std::to_string(step.value);
  }
  note("set " + step.input + " " + text);
  bench_.set(inputs);
  apply_inputs();
}

void Lockstep::power_off(bool backup) {
  note(backup ? "power off backup" : "power off");
  apply_inputs(backup ? Supply::Backup : Supply::Off);
  bench_.power_off(backup);
}

void Lockstep::power_on() {
  note("power on");
  apply_inputs(Supply::On);
  bench_.power_on();
  catch_up();
}

void Lockstep::wait(Duration time) {
  if (time <= 0s) return;
  note("wait " + exact_text(time));
  host_->finish();
  bench_.wait(time);
  catch_up();
}

void Lockstep::wait_for_tick(Duration offset) {
  wait(kTick - (now() + boot_time_ + kTick - offset) % kTick);
}

void Lockstep::avoid_tick(Duration from, Duration to) {
  while (tick_between(0us, 0us) || tick_between(from, to))
    wait(to - from + 3 * allowance::kTickRace);
}

void Lockstep::settle() {
  for (Duration time = 2100ms; !references_.front()->settled(); time *= 2) {
    if (time > 40min) throw Undecided("the readings of the documents have parted");
    wait(time);
  }
}

void Lockstep::catch_up(Duration time) {
  time += boot_time_;
  for (TickRun run; (run = sense_.advance_towards(time)).ticks > 0;) {
    for (auto* reference : references_) reference->run(run);
  }
  for (auto* reference : references_) {
    reference->expect(sense_.extremes());
    reference->advance_to(time);
  }
}

void Lockstep::wire_changed(Duration time, const WireState& wire) {
  if (wire.high && !was_high_) last_rise_ = time;
  was_high_ = wire.high;
}

void Lockstep::apply_load(const Load& load) {
  catch_up();
  sense_.set(load);
  for (auto* reference : references_) reference->expect(sense_.extremes());
}

void Lockstep::apply_inputs(std::optional<Supply> supply) {
  Environment inputs = bench_.environment();
  inputs.supply = supply.value_or(inputs.supply);
  for (auto* reference : references_) reference->apply(inputs);
}

bool Lockstep::tick_between(Duration from, Duration to) const {
  const Duration first = now() + boot_time_ + from - allowance::kTickRace;
  const Duration last = now() + boot_time_ + to + allowance::kTickRace;
  return first / kTick != last / kTick;
}

}  // namespace bqemu::reference
