// A top sums its sense input clock by clock, and the simulator works the same mean out in closed
// form. Both must count what the integral says.

#include <Vbq2016.h>
#include <Vbq2019.h>
#include <Vbq2023.h>
#include <Vquick_bq2016.h>
#include <Vquick_bq2019.h>
#include <Vquick_bq2023.h>

#include <algorithm>
#include <random>

#include "support/files.hpp"
#include "support/rig.hpp"
#include "support/timing.hpp"
#include "top_model.hpp"

namespace bqemu::test {
namespace {

constexpr int kQuickSpeed = 100;
constexpr Duration kGrain = 250ns;  // a clock at 4 MHz

struct Burst {
  double mv, rest_mv;
  Duration on, off;
  std::int64_t periods;
};

// Mostly discharge, with features from 1 us, periods on and near the tick, and peaks past the
// range.
std::vector<Burst> random_bursts(double full_scale_mv, Duration tick, Duration length) {
  std::mt19937 random(random_seed());
  const auto below = [&](std::int64_t limit) {
    return static_cast<std::int64_t>(random() % limit);
  };
  std::vector<Burst> bursts;
  for (Duration time{}; time < length;) {
    const std::int64_t near_tick = tick / kGrain / (1 + below(4)) + below(3) - 1;
    const std::int64_t grains = below(2) == 0 ? near_tick : 8 + below(1 << (1 + below(12)));
    const std::int64_t on = 4 + below(grains - 7);
    const Burst burst{full_scale_mv * -static_cast<double>(below(130)) / 100,
                      full_scale_mv * static_cast<double>(below(100) - 70) / 100, on * kGrain,
                      (grains - on) * kGrain, 1 + below(1 + length / kGrain / grains / 20)};
    time += (burst.on + burst.off) * burst.periods;
    bursts.push_back(burst);
  }
  return bursts;
}

// Only the bq2016's DCR is coarse, and it divides by an efficiency.
template <typename Rtl>
void check_against_simulator(const ChipConfig& config, std::int64_t clock_hz, int speed) {
  const ChipType& type = *config.type;
  const double limit_mv = static_cast<double>(type.full_scale.nanovolts) / 1e6;
  Bench top(std::make_unique<Top<Rtl>>(), {clock_hz, false}), die(config);
  double mv_seconds = 0;
  for (const Burst& burst : random_bursts(limit_mv, kGaugeTick / speed, 1500ms)) {
    for (std::int64_t i = 0; i < burst.periods; ++i) {
      run(top, burst.mv, burst.on);
      run(top, burst.rest_mv, burst.off);
    }
    const Duration period = (burst.on + burst.off) * speed;
    die.set_sense(PulsedLoad{millivolts(burst.mv), period,
                             to_seconds(burst.on * speed) / to_seconds(period),
                             millivolts(burst.rest_mv)});
    die.wait(period * burst.periods);
    mv_seconds += (std::max(burst.mv, -limit_mv) * to_seconds(burst.on) +
                   burst.rest_mv * to_seconds(burst.off)) *
                  static_cast<double>(speed * burst.periods);
  }
  die.set_sense({});
  die.wait(2 * kGaugeTick);
  top.wait(2 * kGaugeTick / speed);

  const auto net_discharge = [&](Bench& bench) {
    const auto host = make_host(type.bus, bench);
    const auto chip = type.make_driver(*host);
    return chip->read("DCR") - (type.name == "bq2016" ? 0 : chip->read("CCR"));
  };
  const std::int64_t counted = net_discharge(top);
  CAPTURE(speed, mv_seconds);
  CHECK(std::abs(counted - net_discharge(die)) <= 1);
  if (type.name == "bq2016") {
    CHECK(counted >= std::floor(-mv_seconds / 3600 * 5120 / 256));
  } else {
    CHECK(counted == Approx(-mv_seconds / 3.6 / 3.0525).margin(1).epsilon(0));
  }
}

// When the chip pulls the wire, in one read.
template <typename Rtl>
void check_same_answer(ChipConfig config, Corner corner) {
  const auto edges = [&](std::unique_ptr<Model> model) {
    Bench bench(std::move(model), {4'000'000});
    Trace trace(bench, {});
    const auto host = make_host(config.type->bus, bench);
    config.type->make_driver(*host)->read("DCR");
    return trace.events;
  };
  const auto of_top = edges(std::make_unique<Top<Rtl>>());
  CHECK((of_top != edges(config.type->make_model(config))));
  config.corner = corner;
  CHECK((of_top == edges(config.type->make_model(config))));
}

ChipConfig example_bq2016() {
  ChipConfig config(bq2016_type());
  config.vpfc = 5;
  return config;
}

TEST_CASE("the bq2019 top counts a random fast load as the simulator does") {
  check_against_simulator<Vbq2019>(ChipConfig(bq2019_type()), 7'372'800, 1);
  check_against_simulator<Vquick_bq2019>(ChipConfig(bq2019_type()), 4'000'000, kQuickSpeed);
}

TEST_CASE("the bq2023 top counts a random fast load as the simulator does") {
  check_against_simulator<Vbq2023>(ChipConfig(bq2023_type()), 4'000'000, 1);
  check_against_simulator<Vquick_bq2023>(ChipConfig(bq2023_type()), 4'000'000, kQuickSpeed);
}

TEST_CASE("the bq2016 top counts a random fast load as the simulator does") {
  check_against_simulator<Vbq2016>(example_bq2016(), 4'000'000, 1);
  check_against_simulator<Vquick_bq2016>(example_bq2016(), 4'000'000, kQuickSpeed);
}

TEST_CASE("a top's Corner is the simulator's and GaugeSpeed leaves the bus alone") {
  check_same_answer<Vquick_bq2019>(ChipConfig(bq2019_type()), Corner::Fast);
  check_same_answer<Vquick_bq2023>(ChipConfig(bq2023_type()), Corner::Slow);
  check_same_answer<Vquick_bq2016>(example_bq2016(), Corner::Slow);
}

}  // namespace
}  // namespace bqemu::test
