// A pack's inputs, and its contact with the wire.

#include <fmt/format.h>

#include <limits>
#include <random>

#include "bench/pack_impl.hpp"
#include "bqemu/error.hpp"
#include "bqemu/pack_file.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;

// Well below what any register resolves.
constexpr std::int64_t kRampMillikelvin = 50, kRampNanovolts = 200'000;
constexpr std::int64_t kMostRampSteps = 50'000;

// A board takes some milliseconds to hear of a change.
constexpr Duration kOtherModelInterval = 1s;

// A bouncing contact holds for anything from a part of a bit to a few bits.
constexpr Duration kShortestTouch = 20us, kLongestTouch = 600us;

void check_ramp_time(Duration over) {
  if (over >= Duration{} && over <= kLongestRun) return;
  throw InputError("a ramp lasts from 0s to " + to_string(kLongestRun));
}

}  // namespace

Pack::Impl::Impl(Bench& owner, Scheduler& clock, std::size_t index,
                 std::optional<ChipConfig> made_from, std::function<void()> on_contact)
    : bench(owner),
      scheduler(clock),
      chip(clock.chips()[index]),
      config(std::move(made_from)),
      contact_changed(std::move(on_contact)) {
  chip.model->on_warning = [this](std::string_view id, const std::string& text) { warn(id, text); };
  if (!config) return;
  has_sb = std::ranges::count(config->type->inputs, "sb") != 0;
  if (config->rsense) battery.amperes_per_step = SenseCurve::kVoltsPerStep / config->rsense->ohms;
  chip.on_wire = inserted = touching = config->inserted;
  if (config->state) {
    environment.temperature = config->state->temperature;
    battery.charge_mah = config->state->charge_mah;
    battery.discharge_mah = config->state->discharge_mah;
  }
  if (config->state || !inserted) apply();
}

const ChipConfig& Pack::Impl::described() const {
  if (!config) throw InputError("this bench was made from a model, and knows nothing of its chip");
  return *config;
}

void Pack::Impl::warn(std::string_view id, const std::string& text) const {
  bench.warn({std::string(id), config ? config->name : "", text, bench.now()});
}

void Pack::Impl::end_load() {
  load_source.reset();
  cycler.clear();
}

void Pack::Impl::follow(const SenseCurve& next) {
  advance_battery();
  curve = next;
  ++changes;
  environment.sense = SenseCurve::voltage(curve.lasting_level());
  if (chip.meter) {
    chip.meter->follow(curve, bench.now());
  } else {
    feed_other_model();
  }
}

void Pack::Impl::feed_other_model() {
  other_model_feed.start(bench, [this]() -> std::optional<Duration> {
    constexpr double kUnclipped = std::numeric_limits<float>::max();
    const Duration now = bench.now();
    const double area = curve.integral(now, now + kOtherModelInterval, -kUnclipped, kUnclipped);
    other_model_sense =
        SenseCurve::voltage(area / static_cast<double>(kOtherModelInterval.count()));
    apply();
    return curve.steady_from(now) ? std::nullopt : std::optional(kOtherModelInterval);
  });
}

void Pack::Impl::apply() {
  Environment inputs = environment;
  inputs.sense = chip.meter ? chip.meter->mean() : other_model_sense;
  inputs.pdet = inputs.pdet && touching;
  if (chip.sb) inputs.sb = chip.sb->at(inputs.sense);
  chip.model->apply(inputs);
  scheduler.inputs_changed();
}

void Pack::Impl::ramp(Repeater& repeater, std::int64_t& value, std::int64_t target, Duration over,
                      std::int64_t step_size) {
  check_ramp_time(over);
  const std::int64_t first = value;
  const std::int64_t steps =
      std::clamp<std::int64_t>(std::abs(target - first) / step_size, 1, kMostRampSteps);
  const Duration start = bench.now();
  repeater.start(bench, [=, this, &value]() -> std::optional<Duration> {
    const Duration age = bench.now() - start;
    const double part = age < over ? to_seconds(age) / to_seconds(over) : 1;
    advance_battery();
    value = first + std::llround(static_cast<double>(target - first) * part);
    apply();
    if (age >= over) return std::nullopt;
    return std::min(over / steps + Duration{1}, over - age);
  });
}

void Pack::Impl::update_contact() {
  const bool starting = config && powered_at && bench.now() < *powered_at + config->startup;
  chip.on_wire = touching && !starting;
  scheduler.contact_changed();
  contact_changed();
}

Pack::Pack(std::unique_ptr<Impl> impl) : impl_(std::move(impl)) {}

Pack::~Pack() = default;

std::string Pack::name() const {
  return impl_->config ? impl_->config->name : "";
}

const Model& Pack::chip() const {
  return *impl_->chip.model;
}

const std::optional<ChipConfig>& Pack::config() const {
  return impl_->config;
}

const Environment& Pack::environment() const {
  return impl_->environment;
}

void Pack::set(const Environment& environment) {
  Impl& pack = *impl_;
  const Environment was = pack.environment;
  if (environment.sb != was.sb) ramp_sb(environment.sb, {});
  if (environment.temperature != was.temperature) pack.temperature_ramp.stop();
  pack.advance_battery();
  pack.environment = environment;
  if (environment.sense != was.sense) {
    pack.cycler.clear();
    follow_line({}, environment.sense, {});
  }
  pack.apply();

  if (environment.supply != Supply::On || was.supply == Supply::On) return;
  pack.powered_at = pack.bench.now();
  if (!pack.config || pack.config->startup == 0s) return;
  pack.update_contact();
  pack.bench.at(*pack.powered_at + pack.config->startup, [&pack] { pack.update_contact(); });
}

void Pack::pulse_sense(const PulsedLoad& load) {
  if (load.period < PulsedLoad::kShortestPeriod || load.period > kLongestRun) {
    throw InputError("a pulsed load's period is from " + to_string(PulsedLoad::kShortestPeriod) +
                     " to " + to_string(kLongestRun));
  }
  if (!(load.duty >= 0 && load.duty <= 1)) throw InputError("a pulsed load's duty is from 0 to 1");
  impl_->follow({impl_->bench.now(), load});
  impl_->end_load();
}

void Pack::ramp_sense(Voltage target, Duration over) {
  follow_line(SenseCurve::voltage(impl_->curve.level_at(impl_->bench.now())), target, over);
  impl_->end_load();
}

void Pack::keep_load(std::shared_ptr<void> source) {
  impl_->load_source = std::move(source);
}

void Pack::follow_line(Voltage from, Voltage to, Duration over) {
  check_ramp_time(over);
  impl_->follow({impl_->bench.now(), from, to, over});
}

void Pack::ramp_temperature(Temperature target, Duration over) {
  impl_->ramp(impl_->temperature_ramp, impl_->environment.temperature.millikelvin,
              target.millikelvin, over, kRampMillikelvin);
}

void Pack::ramp_sb(Voltage target, Duration over) {
  if (impl_->chip.sb) throw InputError("the pack's cell drives SB, so nothing else can");
  impl_->ramp(impl_->sb_ramp, impl_->environment.sb.nanovolts, target.nanovolts, over,
              kRampNanovolts);
}

void Pack::set_supply(Supply supply) {
  Environment changed = environment();
  changed.supply = supply;
  set(changed);
}

std::optional<Duration> Pack::powered_at() const {
  return impl_->powered_at;
}

void Pack::remove() {
  impl_->bounce.stop();
  impl_->inserted = impl_->touching = false;
  impl_->apply();
  impl_->update_contact();
}

void Pack::insert(Duration bounce) {
  Impl& pack = *impl_;
  if (bounce < 0s || bounce > kLongestBounce) {
    throw InputError("a contact bounces for at most " + to_string(kLongestBounce));
  }
  for (std::size_t i = 0; i < pack.bench.chip_count(); ++i) {
    const Pack& other = pack.bench.pack(i);
    if (&other == this || !other.inserted() || pack.described().type->bus != Bus::Hdq) continue;
    throw InputError(fmt::format("pack {} cannot go in while {} is: an HDQ wire takes one pack",
                                 quote(name()), quote(other.name())));
  }
  pack.inserted = true;
  pack.touching = false;
  // NOLINTNEXTLINE(cert-msc32-c,cert-msc51-cpp): every run must bounce alike
  pack.bounce.start(pack.bench,
                    [&pack, end = pack.bench.now() + bounce,
                     random = std::minstd_rand()]() mutable -> std::optional<Duration> {
                      const Duration left = end - pack.bench.now();
                      pack.touching = left <= 0s || !pack.touching;
                      pack.apply();
                      pack.update_contact();
                      if (left <= 0s) return std::nullopt;
                      return std::min<Duration>(
                          left,
                          kShortestTouch + Duration(random()) % (kLongestTouch - kShortestTouch));
                    });
}

bool Pack::inserted() const {
  return impl_->inserted;
}

void Pack::alter_chip(const std::function<void(Model&)>& change) {
  change(*impl_->chip.model);
  impl_->scheduler.inputs_changed();
}

}  // namespace bqemu
