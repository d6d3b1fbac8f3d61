#include "bqemu/bench.hpp"

#include <fmt/format.h>

#include <map>

#include "bench/oscillator.hpp"
#include "bench/scheduler.hpp"
#include "bench/stimulus.hpp"
#include "bqemu/error.hpp"

namespace bqemu {
namespace {

// Reset is synchronous, so an interruption must last over a clock edge to be seen.
constexpr std::chrono::microseconds kPowerOffTime{1};

// A run of the longest length may still finish with its transfers.
constexpr Duration kEndOfTime = kLongestRun + std::chrono::days{1};

std::vector<std::unique_ptr<Model>> make_models(const std::vector<ChipConfig>& chips) {
  std::vector<std::unique_ptr<Model>> models;
  for (const ChipConfig& chip : chips) {
    chip.check();
    models.push_back(chip.type->make_model(chip));
  }
  return models;
}

std::vector<std::unique_ptr<Model>> only(std::unique_ptr<Model> model) {
  std::vector<std::unique_ptr<Model>> models;
  models.push_back(std::move(model));
  return models;
}

}  // namespace

class Bench::Impl {
 public:
  Impl(Bench& bench, std::vector<std::unique_ptr<Model>> models, const BenchOptions& options)
      : scheduler(std::move(models), options),
        stimulus(bench, scheduler),
        nominal_hz(options.clock_hz),
        oscillator(options.clock_hz, kBootClocks, Duration{0}) {
    retime_meters();
    while (scheduler.run(kBootClocks, true, false)) {
    }
    update_wire();
  }

  // Lets time pass until `end`, or until the wire is at the `awaited` level.
  void advance(Duration end, std::optional<bool> awaited) {
    if (end > kEndOfTime) throw InputError("a run lasts at most " + to_string(kLongestRun));
    while (awaited != wire.high) {
      const bool action_due = !actions.empty() && actions.begin()->first <= end;
      const Duration stop = std::max(now, action_due ? actions.begin()->first : end);
      if (scheduler.run(oscillator.cycle_at(stop), chips_see_high, !clock_observers.empty())) {
        now = oscillator.time_of(scheduler.cycle());
        for (Observer* observer : clock_observers) observer->clocked(now);
        update_wire();
        continue;
      }
      now = stop;
      if (!action_due) return;
      run_action();
    }
  }

  void run_action() {
    in_action = true;
    try {
      actions.extract(actions.begin()).mapped()();
    } catch (...) {
      in_action = false;
      throw;
    }
    in_action = false;
  }

  void update_wire() {
    const bool chip_low = scheduler.pulls_low() && !faults.unplugged;
    const bool pulled = host == HostDrive::Low || chip_low;
    if (pulled || host == HostDrive::High) {
      risen_at = pulled && host != HostDrive::High ? Duration::max() : now;
    } else if (risen_at == Duration::max()) {
      risen_at = now + faults.rise_time;
      if (risen_at > now) actions.emplace(risen_at, [this] { update_wire(); });
    }
    const WireState state{faults.forced.value_or(now >= risen_at), host, chip_low};

    const bool seen = faults.unplugged ? !scheduler.pulls_low() : state.high;
    if (seen != chips_see_high) scheduler.inputs_changed();
    chips_see_high = seen;

    if (state == wire) return;
    wire = state;
    for (Observer* observer : observers) observer->wire_changed(now, wire);
  }

  void retime_meters() {
    for (Scheduler::Chip& chip : scheduler.chips()) {
      if (chip.meter) chip.meter->keep_time_with(oscillator);
    }
  }

  template <typename Change>
  void change_each_model(Change change) {
    for (Scheduler::Chip& chip : scheduler.chips()) change(*chip.model);
    scheduler.inputs_changed();
  }

  Scheduler scheduler;
  Stimulus stimulus;
  std::int64_t nominal_hz;
  Oscillator oscillator;
  Duration now{0};
  std::multimap<Duration, std::function<void()>> actions;
  bool in_action = false;
  std::optional<Duration> powered_at;

  HostDrive host = HostDrive::Released;
  WireFaults faults;
  Duration risen_at{0};  // never, while the wire is held low
  WireState wire;
  bool chips_see_high = true;

  std::vector<Observer*> observers, clock_observers;
  std::vector<std::unique_ptr<Observer>> adopted;
};

Bench::Bench(const ChipConfig& chip, const BenchOptions& options)
    : Bench(std::vector{chip}, options) {}

Bench::Bench(const std::vector<ChipConfig>& chips, const BenchOptions& options)
    : Bench(make_models(chips), options) {}

Bench::Bench(std::unique_ptr<Model> model, const BenchOptions& options)
    : Bench(only(std::move(model)), options) {}

Bench::Bench(std::vector<std::unique_ptr<Model>> models, const BenchOptions& options) {
  if (options.clock_hz < BenchOptions::kSlowestClock ||
      options.clock_hz > BenchOptions::kFastestClock) {
    throw InputError(fmt::format("a clock of {} Hz is outside 4MHz to 100MHz", options.clock_hz));
  }
  impl_ = std::make_unique<Impl>(*this, std::move(models), options);
}

Bench::~Bench() = default;

Duration Bench::now() const {
  return impl_->now;
}

void Bench::wait_until(Duration time) {
  impl_->advance(time, std::nullopt);
}

bool Bench::wait_for_line(bool high, Duration timeout) {
  const Duration start = now();
  impl_->advance(start + timeout, high);
  for (Observer* observer : impl_->observers) observer->watched({start, now(), high, line()});
  return line() == high;
}

void Bench::at(Duration time, std::function<void()> action) {
  impl_->actions.emplace(time, std::move(action));
}

void Bench::drive(HostDrive drive) {
  const bool pulls = drive == HostDrive::Low;
  if (pulls != (impl_->host == HostDrive::Low) && !impl_->in_action) {
    const auto notify = pulls ? &Observer::before_pulse : &Observer::before_release;
    // By index, as observers may come and go while one of them waits.
    for (std::size_t i = 0; i < impl_->observers.size(); ++i) (impl_->observers[i]->*notify)();
  }
  impl_->host = drive;
  impl_->update_wire();
}

const WireState& Bench::wire() const {
  return impl_->wire;
}

bool Bench::sample() {
  for (Observer* observer : impl_->observers) observer->sampled(now(), line());
  return line();
}

const Environment& Bench::environment() const {
  return impl_->stimulus.environment();
}

void Bench::set(const Environment& environment) {
  if (environment.supply == Supply::On && this->environment().supply != Supply::On)
    impl_->powered_at = now();
  impl_->stimulus.set(environment);
}

void Bench::set_sense(Voltage sense) {
  ramp_sense(sense, {});
}

void Bench::pulse_sense(const PulsedLoad& load) {
  impl_->stimulus.pulse_sense(load);
}

void Bench::ramp_sense(Voltage target, Duration over) {
  impl_->stimulus.ramp_sense(target, over);
}

void Bench::keep_load(std::shared_ptr<void> source) {
  impl_->stimulus.keep_load(std::move(source));
}

void Bench::set_temperature(Temperature temperature) {
  ramp_temperature(temperature, {});
}

void Bench::ramp_temperature(Temperature target, Duration over) {
  impl_->stimulus.ramp_temperature(target, over);
}

void Bench::ramp_sb(Voltage target, Duration over) {
  impl_->stimulus.ramp_sb(target, over);
}

void Bench::set_supply(Supply supply) {
  Environment changed = environment();
  changed.supply = supply;
  set(changed);
}

void Bench::power_off(bool backup) {
  set_supply(backup ? Supply::Backup : Supply::Off);
  wait(kPowerOffTime);
}

void Bench::power_on() {
  set_supply(Supply::On);
  wait(kPowerOnDelay);
}

std::optional<Duration> Bench::powered_at() const {
  return impl_->powered_at;
}

const WireFaults& Bench::wire_faults() const {
  return impl_->faults;
}

void Bench::set(const WireFaults& faults) {
  impl_->faults = faults;
  impl_->update_wire();
}

void Bench::set_clock_error(double fraction) {
  if (!(std::abs(fraction) <= 0.1)) throw InputError("a timebase error is at most 10%");
  const std::int64_t hz = std::llround(static_cast<double>(impl_->nominal_hz) * (1 + fraction));
  impl_->oscillator = Oscillator(hz, impl_->scheduler.cycle(), now());
  impl_->retime_meters();
}

void Bench::inject(Erratum erratum) {
  impl_->change_each_model([&](Model& model) { model.inject(erratum); });
}

void Bench::preset(std::string_view counter, std::uint16_t value) {
  impl_->change_each_model([&](Model& model) { model.preset(counter, value); });
}

std::size_t Bench::chip_count() const {
  return impl_->scheduler.chips().size();
}

const Model& Bench::chip(std::size_t index) const {
  return impl_->scheduler.model(index);
}

void Bench::attach(Observer& observer) {
  impl_->observers.push_back(&observer);
  if (observer.watches_clocks()) impl_->clock_observers.push_back(&observer);
}

void Bench::detach(Observer& observer) {
  std::erase(impl_->observers, &observer);
  std::erase(impl_->clock_observers, &observer);
  std::erase_if(impl_->adopted, [&](const auto& owned) { return owned.get() == &observer; });
}

void Bench::adopt(std::unique_ptr<Observer> observer) {
  attach(*impl_->adopted.emplace_back(std::move(observer)));
}

std::uint64_t Bench::evaluated_clocks() const {
  return impl_->scheduler.evaluated();
}

}  // namespace bqemu
