// Pulsed, rippling and noisy loads count as their integral does, on all three chips.

#include <algorithm>
#include <random>

#include "support/files.hpp"
#include "support/rig.hpp"

namespace bqemu::test {
namespace {

// A chip whose net count can be had in VFC pulses.
struct AnyChip {
  AnyChip() {
    if (!gauge) return;
    // Below 1C and above 10 C a discharge pulse is 8 counts of DCR, and an empty NAC loses nothing.
    HdqHost(bench).write(0x05, 0xFF);  // LMD
  }

  static ChipConfig config_of(const ChipType& type) {
    ChipConfig config(type);
    config.vpfc = 1;
    return config;
  }

  void check_discharge(double mv_seconds) {
    bench.set_sense({});
    bench.wait(2 * kGaugeTick);
    const auto probe = [&](const char* name) {
      return static_cast<double>(bench.chip().probe(name).read());
    };
    const double counted = gauge ? probe("DCR") / 8.0 : probe("DCR") - probe("CCR");
    const double expected = mv_seconds / 3.6 / (gauge ? 3.125 : 3.0525);
    CHECK(counted == Approx(expected).margin(1).epsilon(0));
  }

  const ChipType& type = chip_type(GENERATE("bq2019", "bq2023", "bq2016"));
  bool gauge = type.name == "bq2016";
  Bench bench{config_of(type)};
};

TEST_CASE("PWM counts as its mean at and near multiples of the tick and of 2 s") {
  const Duration period = GENERATE(Duration{4us}, 50us, kGaugeTick / 25, kGaugeTick / 5 + 1ns,
                                   kGaugeTick - 1us, kGaugeTick, 2 * kGaugeTick, 1s, 2s - 1ms, 2s);
  AnyChip rig;
  CAPTURE(rig.type.name, period.count());
  std::mt19937 random(random_seed() + period.count());
  rig.bench.wait(Duration{random() % kGaugeTick.count()});
  rig.bench.set_sense(PulsedLoad{millivolts(-80), period, 0.25, millivolts(-1)});
  const Duration time = 5min / period * period;
  rig.bench.wait(time);
  rig.check_discharge((80 * 0.25 + 0.75) * to_seconds(time));
}

TEST_CASE("a pulse of 1 us counts wherever it falls in a tick") {
  AnyChip rig;
  std::mt19937 random(random_seed());
  constexpr int kPulses = 1'000'000;  // 9 counts
  for (int pulse = 0; pulse < kPulses; ++pulse) {
    run(rig.bench, -100, 1us);
    rig.bench.wait(Duration{random() % 60'000});
  }
  rig.check_discharge(100 * 1e-6 * kPulses);
}

TEST_CASE("a load is clipped before it is averaged") {
  AnyChip rig;
  rig.bench.set_sense(PulsedLoad{millivolts(-400), 100us, 0.05});
  rig.bench.wait(10min);
  rig.check_discharge((rig.gauge ? 250 : 100) * 0.05 * 600);
}

TEST_CASE("noise of either sign counts as its net integral") {
  AnyChip rig;
  std::mt19937 random(random_seed());
  double mv_seconds = 0;
  for (int sample = 0; sample < 100'000; ++sample) {
    const double mv = static_cast<int>(random() % 1800) / 10.0 - 100;
    const Duration time{1000 + random() % 3'000'000};
    run(rig.bench, mv, time);
    mv_seconds -= mv * to_seconds(time);
  }
  rig.check_discharge(mv_seconds);
}

TEST_CASE("a ramp counts as its area and is clipped on the way") {
  AnyChip rig;
  const double limit = rig.gauge ? 24 : 100;  // the bq2016 stays below 1C
  rig.bench.ramp_sense(millivolts(rig.gauge ? -24 : -200), 10min);
  rig.bench.wait(11min);
  rig.check_discharge(limit * (rig.gauge ? 300 + 60 : 150 + 300 + 60));
}

TEST_CASE("ripple around zero counts nothing either way") {
  const auto [mv, period] = GENERATE(table<double, Duration>({{100, 2us},
                                                              {100, kGaugeTick + 1ns},
                                                              {50, 10ms},
                                                              {50, 2 * kGaugeTick},
                                                              {1, 100ms},
                                                              {1, 4s}}));
  AnyChip rig;
  rig.bench.set_sense(PulsedLoad{millivolts(mv), period, 0.5, millivolts(-mv)});
  rig.bench.wait(20min);
  CAPTURE(rig.type.name, mv, period.count());
  CHECK(rig.bench.chip().probe("DCR").read() == 0);
  CHECK(rig.bench.chip().probe(rig.gauge ? "NAC" : "CCR").read() == 0);
}

}  // namespace
}  // namespace bqemu::test
