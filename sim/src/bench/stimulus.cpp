#include "bench/stimulus.hpp"

#include <limits>

#include "bqemu/error.hpp"

namespace bqemu {
namespace {

// Well below what any register resolves.
constexpr std::int64_t kRampMillikelvin = 50, kRampNanovolts = 200'000;
constexpr std::int64_t kMostRampSteps = 50'000;

// A board takes some milliseconds to hear of a change.
constexpr std::chrono::seconds kOtherModelsInterval{1};

void check_ramp_time(Duration over) {
  if (over >= Duration{} && over <= kLongestRun) return;
  throw InputError("a ramp lasts from 0s to " + to_string(kLongestRun));
}

}  // namespace

void Stimulus::Repeater::start(Bench& bench, Step step) {
  step_ = std::make_shared<Step>(std::move(step));
  run(bench, step_);
}

void Stimulus::Repeater::run(Bench& bench, const std::weak_ptr<Step>& wanted) {
  const std::shared_ptr<Step> step = wanted.lock();
  const std::optional<Duration> wait = step ? (*step)() : std::nullopt;
  if (wait) bench.at(bench.now() + *wait, [&bench, wanted] { run(bench, wanted); });
}

void Stimulus::set(const Environment& environment) {
  if (environment.temperature != environment_.temperature) temperature_ramp_.stop();
  if (environment.sb != environment_.sb) sb_ramp_.stop();
  if (environment.sense != environment_.sense) follow({bench_.now(), {}, environment.sense, {}});
  environment_ = environment;
  apply();
}

void Stimulus::pulse_sense(const PulsedLoad& load) {
  if (load.period < PulsedLoad::kShortestPeriod || load.period > kLongestRun) {
    throw InputError("a pulsed load's period is from " + to_string(PulsedLoad::kShortestPeriod) +
                     " to " + to_string(kLongestRun));
  }
  if (!(load.duty >= 0 && load.duty <= 1)) throw InputError("a pulsed load's duty is from 0 to 1");
  follow({bench_.now(), load});
  environment_.sense = SenseCurve::voltage(curve_.lasting_level());
  load_source_.reset();
  feed_other_models();
}

void Stimulus::ramp_sense(Voltage target, Duration over) {
  check_ramp_time(over);
  follow({bench_.now(), SenseCurve::voltage(curve_.level_at(bench_.now())), target, over});
  environment_.sense = target;
  load_source_.reset();
  feed_other_models();
}

void Stimulus::ramp_temperature(Temperature target, Duration over) {
  ramp(temperature_ramp_, environment_.temperature.millikelvin, target.millikelvin, over,
       kRampMillikelvin);
}

void Stimulus::ramp_sb(Voltage target, Duration over) {
  ramp(sb_ramp_, environment_.sb.nanovolts, target.nanovolts, over, kRampNanovolts);
}

void Stimulus::follow(const SenseCurve& curve) {
  curve_ = curve;
  other_models_feed_.stop();
  other_models_sense_ = SenseCurve::voltage(curve.lasting_level());
  for (Scheduler::Chip& chip : scheduler_.chips()) {
    if (chip.meter) chip.meter->follow(curve, bench_.now());
  }
}

void Stimulus::feed_other_models() {
  const auto is_die = [](const Scheduler::Chip& chip) { return chip.meter.has_value(); };
  if (std::ranges::all_of(scheduler_.chips(), is_die)) return;
  other_models_feed_.start(bench_, [this]() -> std::optional<Duration> {
    const Duration now = bench_.now(), interval = kOtherModelsInterval;
    const double area = curve_.integral(now, now + interval, std::numeric_limits<float>::max());
    other_models_sense_ = SenseCurve::voltage(area / static_cast<double>(interval.count()));
    apply();
    return curve_.steady_from(now) ? std::nullopt : std::optional(interval);
  });
}

void Stimulus::apply() {
  Environment inputs = environment_;
  for (Scheduler::Chip& chip : scheduler_.chips()) {
    inputs.sense = chip.meter ? chip.meter->mean() : other_models_sense_;
    chip.model->apply(inputs);
  }
  scheduler_.inputs_changed();
}

void Stimulus::ramp(Repeater& repeater, std::int64_t& value, std::int64_t target, Duration over,
                    std::int64_t step_size) {
  check_ramp_time(over);
  const std::int64_t first = value;
  const std::int64_t steps =
      std::clamp<std::int64_t>(std::abs(target - first) / step_size, 1, kMostRampSteps);
  const Duration start = bench_.now();
  repeater.start(bench_, [=, this, &value]() -> std::optional<Duration> {
    const Duration age = bench_.now() - start;
    const double part = age < over ? to_seconds(age) / to_seconds(over) : 1;
    value = first + std::llround(static_cast<double>(target - first) * part);
    apply();
    if (age >= over) return std::nullopt;
    return std::min(over / steps + Duration{1}, over - age);
  });
}

}  // namespace bqemu
