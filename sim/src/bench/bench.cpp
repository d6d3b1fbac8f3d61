#include "bqemu/bench.hpp"

#include <fmt/format.h>

#include <deque>
#include <map>
#include <utility>

#include "bench/oscillator.hpp"
#include "bench/pack_impl.hpp"
#include "bench/poll_run.hpp"
#include "bench/scheduler.hpp"
#include "bqemu/error.hpp"
#include "bqemu/pack_file.hpp"

namespace bqemu {
namespace {

// A run of the longest length may still finish with its transfers.
constexpr Duration kEndOfTime = kLongestRun + std::chrono::days{1};

using Agenda = std::multimap<Duration, std::function<void()>>;

// `running` is set meanwhile.
void run_first(Agenda& agenda, bool& running) {
  running = true;
  try {
    agenda.extract(agenda.begin()).mapped()();
  } catch (...) {
    running = false;
    throw;
  }
  running = false;
}

std::vector<std::unique_ptr<Model>> make_models(const std::vector<ChipConfig>& chips) {
  std::vector<std::unique_ptr<Model>> models;
  for (const ChipConfig& chip : chips) {
    chip.check();
    models.push_back(chip.type->make_model(chip));
  }
  return models;
}

const BenchOptions& checked(const BenchOptions& options) {
  if (options.clock_hz >= BenchOptions::kSlowestClock &&
      options.clock_hz <= BenchOptions::kFastestClock)
    return options;
  throw InputError(fmt::format("a clock of {} Hz is outside 4MHz to 100MHz", options.clock_hz));
}

std::vector<std::unique_ptr<Model>> only(std::unique_ptr<Model> model) {
  std::vector<std::unique_ptr<Model>> models;
  models.push_back(std::move(model));
  return models;
}

}  // namespace

class Bench::Impl {
 public:
  Impl(std::vector<std::unique_ptr<Model>> models, const BenchOptions& options)
      : scheduler(std::move(models), checked(options)),
        nominal_hz(options.clock_hz),
        oscillator(options.clock_hz, kBootClocks, Duration{0}) {
    retime_meters();
  }

  // `configs` is empty for bare models.
  void boot(Bench& bench, std::span<const ChipConfig> configs) {
    for (std::size_t i = 0; i < scheduler.chips().size(); ++i) {
      const auto config = configs.empty() ? std::nullopt : std::optional(configs[i]);
      Pack& pack = packs.emplace_back(
          std::make_unique<Pack::Impl>(bench, scheduler, i, config, [this] { update_wire(); }));
      if (config && config->state && config->state->cell) pack.set_cell(*config->state->cell);
    }
    bench.select_pack(nullptr);
    while (scheduler.run(kBootClocks, true, false)) {
    }
    for (std::size_t i = 0; i < configs.size(); ++i) {
      if (!configs[i].state) continue;
      packs[i].alter_chip([&](Model& chip) { chip.restore(configs[i].state->chip); });
    }
    update_wire();
  }

  // Lets time pass until `end`, or until done().
  template <typename Done>
  void advance(Duration end, Done done) {
    if (end > kEndOfTime) throw InputError("a run lasts at most " + to_string(kLongestRun));
    while (!done()) {
      Agenda* const due = first_due(end);
      const Duration stop = std::max(now, due != nullptr ? due->begin()->first : end);
      if (run_chips(stop)) continue;
      now = stop;
      if (due == nullptr) return;
      polls.report(observers);
      run_first(*due, due == &actions ? in_action : in_handler);
    }
  }

  [[gnu::noinline]] void wait_until(Duration end) {
    advance(end, [] { return false; });
  }

  // The agenda whose turn is next, if that is by `end`. Of two at one time, the action goes first.
  [[gnu::always_inline]] Agenda* first_due(Duration end) {
    const bool action_due = !actions.empty() && actions.begin()->first <= end;
    if (!handlers.empty() && !in_handler && !masked) {
      const Duration time = handlers.begin()->first;
      if (action_due ? std::max(time, now) < actions.begin()->first : time <= end) return &handlers;
    }
    return action_due ? &actions : nullptr;
  }

  // True if it has stopped early, after a clock that observers have to hear of.
  bool run_chips(Duration stop) {
    if (!scheduler.run(oscillator.cycle_at(stop), chips_see_high, !clock_observers.empty())) {
      return false;
    }
    tell_of_clock();
    return true;
  }

  [[gnu::noinline]] void tell_of_clock() {
    polls.report(observers);
    now = oscillator.time_of(scheduler.cycle());
    for (Observer* observer : clock_observers) observer->clocked(now);
    update_wire();
  }

  // The wire keeps its level until the next clock that a chip needs, or the next call that is due.
  Poll poll(Duration period, std::int64_t turns) {
    const Duration end = now + turns * period;
    polls.add(now + period, period, turns - 1, wire.high);
    if (first_due(end) != nullptr || end > kEndOfTime || run_chips(end)) {
      wait_until(end);
    } else {
      now = end;
    }
    polls.add(now, period, 1, wire.high);
    Duration change = oscillator.time_of(scheduler.next_needed());
    if (const Agenda* due = first_due(change)) change = due->begin()->first;
    return {now, wire.high, std::max<std::int64_t>((change - now - Duration{1}) / period, 0)};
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

  Scheduler scheduler;
  std::deque<Pack> packs;
  std::vector<Pack*> selected;
  std::vector<PackWarning> pack_warnings;
  std::int64_t nominal_hz;
  Oscillator oscillator;
  Duration now{0};
  Agenda actions, handlers;
  bool in_action = false, in_handler = false, masked = false;
  PollRun polls;

  HostDrive host = HostDrive::Released;
  bool driven_by_action = false;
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
    : impl_(std::make_unique<Impl>(make_models(chips), options)) {
  impl_->boot(*this, chips);
}

Bench::Bench(std::unique_ptr<Model> model, const BenchOptions& options)
    : Bench(only(std::move(model)), options) {}

Bench::Bench(std::vector<std::unique_ptr<Model>> models, const BenchOptions& options)
    : impl_(std::make_unique<Impl>(std::move(models), options)) {
  impl_->boot(*this, {});
}

Bench::Bench(std::unique_ptr<Model> model, const ChipConfig& chip, const BenchOptions& options)
    : impl_(std::make_unique<Impl>(only(std::move(model)), options)) {
  impl_->boot(*this, {&chip, 1});
}

Bench::~Bench() = default;

Duration Bench::now() const {
  return impl_->now;
}

void Bench::wait_until(Duration time) {
  impl_->wait_until(time);
}

bool Bench::wait_for_line(bool high, Duration timeout) {
  const Duration start = now();
  impl_->advance(start + timeout, [&] { return line() == high; });
  for (Observer* observer : impl_->observers) observer->watched({start, now(), high, line()});
  return line() == high;
}

bool Bench::wait_for(const std::function<bool()>& done, Duration timeout) {
  impl_->advance(now() + timeout, std::cref(done));
  return done();
}

void Bench::at(Duration time, std::function<void()> action) {
  impl_->actions.emplace(time, std::move(action));
}

void Bench::interrupt_at(Duration time, std::function<void()> handler) {
  impl_->handlers.emplace(time, std::move(handler));
}

void Bench::mask_interrupts(bool masked) {
  impl_->masked = masked;
}

bool Bench::in_handler() const {
  return impl_->in_handler;
}

void Bench::drive(HostDrive drive) {
  const bool pulls = drive == HostDrive::Low;
  // A low that an action drives, as a UART does, is another host's pulse.
  const bool pulled = impl_->host == HostDrive::Low && !impl_->driven_by_action;
  if (pulls != pulled && !impl_->in_action) {
    const auto notify = pulls ? &Observer::before_pulse : &Observer::before_release;
    // By index, as observers may come and go while one of them waits.
    for (std::size_t i = 0; i < impl_->observers.size(); ++i) (impl_->observers[i]->*notify)();
  }
  impl_->host = drive;
  impl_->driven_by_action = impl_->in_action;
  impl_->update_wire();
}

const WireState& Bench::wire() const {
  return impl_->wire;
}

bool Bench::sample() {
  for (Observer* observer : impl_->observers) observer->sampled(now(), line());
  return line();
}

Bench::Poll Bench::poll(Duration period, std::int64_t turns) {
  return impl_->poll(period, turns);
}

void Bench::end_polls() {
  impl_->polls.report(impl_->observers);
}

Pack& Bench::pack(std::size_t index) const {
  return impl_->packs.at(index);
}

std::span<Pack* const> Bench::selected_packs() const {
  return impl_->selected;
}

void Bench::select_pack(Pack* pack) {
  impl_->selected.clear();
  for (Pack& each : impl_->packs) {
    if (pack == nullptr || pack == &each) impl_->selected.push_back(&each);
  }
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

const std::vector<PackWarning>& Bench::pack_warnings() const {
  return impl_->pack_warnings;
}

void Bench::warn(PackWarning warning) {
  const auto same = std::ranges::find_if(impl_->pack_warnings, [&](const PackWarning& known) {
    return known.id == warning.id && known.pack == warning.pack;
  });
  if (same != impl_->pack_warnings.end()) {
    ++same->count;
  } else {
    impl_->pack_warnings.push_back(std::move(warning));
  }
}

bool Bench::chips_busy() const {
  return std::ranges::any_of(impl_->scheduler.chips(), [](const Scheduler::Chip& chip) {
    return chip.last.need != Need::GaugeTick;
  });
}

std::size_t Bench::chip_count() const {
  return impl_->scheduler.chips().size();
}

const Model& Bench::chip(std::size_t index) const {
  return pack(index).chip();
}

std::span<Observer* const> Bench::observers() const {
  return impl_->observers;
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
