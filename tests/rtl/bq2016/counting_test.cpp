// Rates, efficiencies and self-discharge.

#include <algorithm>
#include <cmath>
#include <vector>

#include "pack.hpp"

namespace bqemu::test {
namespace {

constexpr double kResolutionMv = 0.0001;

double hours(Duration time) {
  return to_seconds(time) / 3600;
}

// The datasheet's tables, in floating point.
double charge_efficiency(bool nimh, double rate, double degrees) {
  const double cool = rate <= 0.2 ? 0.80 : nimh ? 0.90 : 0.95;
  return degrees < 40 ? cool : cool - 0.05;
}

double discharge_efficiency(double rate, double degrees) {
  const double warm = rate > 12 ? 0.90 : rate > 6 ? 0.95 : 1.0;
  return warm - 0.05 * std::clamp(std::ceil((10 - degrees) / 10), 0.0, 4.0);
}

double self_discharge_per_day(bool nimh, double degrees) {
  return std::exp2(std::clamp(std::floor(degrees / 10) - 2, -3.0, 4.0)) / (nimh ? 60 : 80);
}

TEST_CASE("the rate flags change just above each multiple of LMD on every scale") {
  const auto [vpfc, lmd, one_c] = GENERATE(table<int, int, double>(
      {{1, 120, 12.0}, {kNicd, kPfc, kOneC}, {kNicd, 61, 3.05}, {8, 120, 3.0}, {8, 250, 6.25}}));
  CAPTURE(vpfc, lmd);
  Pack pack(vpfc);
  pack.chip.write("LMD", lmd);
  const auto rates_at = [&](double mv) {
    pack.run(mv);
    const Bq2016::Flags flags = pack.chip.flags();
    return std::pair{flags.discharge_rate, flags.charge_rate};
  };
  int code = 0;
  for (const double rate : {1, 3, 6, 9, 12}) {
    CHECK(rates_at(-rate * one_c) == std::pair{code, 0});
    CHECK(rates_at(-rate * one_c - kResolutionMv) == std::pair{++code, 0});
  }
  CHECK(rates_at(-250) == std::pair{5, 0});
  const double eighth = std::floor(one_c / 8 / kResolutionMv + 1e-6) * kResolutionMv;
  CHECK(rates_at(eighth) == std::pair{0, 0});
  CHECK(rates_at(eighth + kResolutionMv) == std::pair{0, 1});
  CHECK(rates_at(one_c / 5) == std::pair{0, 1});
  CHECK(rates_at(one_c / 5 + kResolutionMv) == std::pair{0, 3});
  CHECK(rates_at(250) == std::pair{0, 3});
  CHECK(rates_at(0) == std::pair{0, 0});
}

TEST_CASE("charge is multiplied by the efficiencies of Tables 4 and 5") {
  const auto [vpfc, degrees, quick, fast] =
      GENERATE(table<int, int, double, double>({{kNicd, 39, 0.80, 0.95},
                                                {kNicd, 40, 0.75, 0.90},
                                                {kNimh, 39, 0.80, 0.90},
                                                {kNimh, 40, 0.75, 0.85}}));
  const bool above = GENERATE(false, true);
  CAPTURE(vpfc, degrees, above);
  Pack pack(vpfc);
  pack.set_celsius(degrees);
  const double mv = kOneC / 5 + (above ? kResolutionMv : 0);
  CHECK(nac_change(pack, mv, 20min) ==
        Approx(mv / 3 * kCountsPerMvh * (above ? fast : quick)).margin(kPulseCounts));
}

TEST_CASE("discharge is divided by the efficiency for its rate") {
  const auto [rate, at, above] = GENERATE(table<double, double, double>(
      {{1, 1.0, 1.0}, {3, 1.0, 1.0}, {6, 1.0, 0.95}, {9, 0.95, 0.95}, {12, 0.95, 0.90}}));
  const double excess = GENERATE(0.0, kResolutionMv);
  CAPTURE(rate, excess);
  Pack pack;
  pack.chip.write("NAC", 100);
  const Duration time = std::chrono::seconds{std::lround(720 / rate)};
  const double expected = rate * kOneC * hours(time) * kCountsPerMvh / (excess > 0 ? above : at);
  CHECK(-nac_change(pack, -rate * kOneC - excess, time) == Approx(expected).margin(24));
  CHECK(pack.probe("DCR") == 100 * 256 - pack.probe("NAC"));
}

TEST_CASE("discharge efficiency falls by 5 points for each 10 C step below 10 C") {
  const auto [degrees, steps] = GENERATE(table<int, int>(
      {{10, 0}, {9, 1}, {0, 1}, {-1, 2}, {-10, 2}, {-11, 3}, {-20, 3}, {-21, 4}, {-40, 4}}));
  const auto [rate, warm] = GENERATE(table<double, double>({{4, 1.0}, {8, 0.95}, {16, 0.90}}));
  CAPTURE(degrees, rate);
  Pack pack;
  pack.set_celsius(degrees);
  pack.chip.write("NAC", 100);
  const double expected = rate * kOneC / 60 * kCountsPerMvh / (warm - 0.05 * steps);
  CHECK(-nac_change(pack, -rate * kOneC, 1min) == Approx(expected).margin(24));
}

TEST_CASE("compensation keeps the fraction of a count") {
  Pack pack(1);  // a pulse is 8 counts, and 7.6 after compensation
  const double pulses = 225 * hours(150s) / 0.003125;
  CHECK(nac_change(pack, 225, 150s) == Approx(pulses * 7.6).margin(8));
}

TEST_CASE("NAC stops at LMD and at 0 while DCR goes on to 0xFFFF") {
  Pack pack;
  pack.run(250, 2min);
  CHECK(pack.probe("NAC") == kPfc * 256);
  pack.run(-250, 90s);
  CHECK(pack.probe("NAC") == 0);
  CHECK(pack.chip.read("DCR") == Approx(250 * hours(90s) / 0.90 * 20).margin(1));
  pack.run(-250, 2min);
  CHECK(pack.probe("DCR") == 0xFFFF);
}

TEST_CASE("the VFC saturates at 250 mV") {
  Pack pack;
  CHECK(nac_change(pack, 400, 36s) == Approx(2.5 * kCountsPerMvh * 0.95).margin(kPulseCounts));
}

TEST_CASE("self-discharge is an 80th or a 60th of NAC a day and doubles every 10 C") {
  const auto [vpfc, degrees, factor] = GENERATE(table<int, int, double>({{kNicd, -1, 0.125},
                                                                         {kNicd, 0, 0.25},
                                                                         {kNicd, 9, 0.25},
                                                                         {kNicd, 10, 0.5},
                                                                         {kNicd, 19, 0.5},
                                                                         {kNicd, 20, 1},
                                                                         {kNicd, 29, 1},
                                                                         {kNicd, 30, 2},
                                                                         {kNicd, 39, 2},
                                                                         {kNicd, 40, 4},
                                                                         {kNicd, 49, 4},
                                                                         {kNicd, 50, 8},
                                                                         {kNicd, 59, 8},
                                                                         {kNicd, 60, 16},
                                                                         {kNicd, 90, 16},
                                                                         {kNimh, 25, 1},
                                                                         {kNimh, 60, 16}}));
  const int nac = factor >= 8 ? GENERATE(250, 50) : 250;
  CAPTURE(vpfc, degrees, nac);
  Pack pack(vpfc);
  pack.set_celsius(degrees);
  pack.chip.write("LMD", 255);
  pack.chip.write("NAC", nac);
  const Duration time = factor < 0.5 ? 2h : 1h;
  pack.bench.wait(time);
  const double kept = std::exp(-factor / (vpfc == kNimh ? 60 : 80) * hours(time) / 24);
  CHECK(pack.probe("DCR") == Approx(nac * 256 * (1 - kept)).margin(1.5));
  CHECK(pack.probe("NAC") == nac * 256 - pack.probe("DCR"));
}

TEST_CASE("an empty battery does not self-discharge into DCR") {
  Pack pack;
  pack.set_celsius(70);
  pack.bench.wait(1h);
  CHECK(pack.probe("DCR") == 0);
}

TEST_CASE("over a full cycle NAC stays within a register step of the datasheet's arithmetic") {
  struct Stage {
    double rate, degrees;
    Duration time;
  };
  std::vector<Stage> stages{{0.15, 25, 40min}, {1, 25, 25min}, {2, 45, 10min},  {0.18, 45, 30min},
                            {1.5, 35, 20min},  {0, 65, 90min}, {-0.5, 5, 15min}};
  for (const double rate : {-2.0, -4.0, -7.0, -10.0, -14.0}) {
    for (const double degrees : {25.0, -5.0, -25.0}) {
      stages.insert(stages.end(), {{rate, degrees, 15s}, {0, degrees, 45s}});
    }
  }
  stages.push_back({-1.5, -15, 15min});

  const bool nimh = GENERATE(false, true);
  Pack pack(nimh ? kNimh : kNicd);
  double expected = 0;
  double highest = 0;
  double worst = 0;
  for (const Stage& stage : stages) {
    const double gain = stage.rate > 0 ? charge_efficiency(nimh, stage.rate, stage.degrees)
                                       : 1 / discharge_efficiency(-stage.rate, stage.degrees);
    pack.bench.set_temperature(celsius(stage.degrees));
    for (Duration time{0}; time < stage.time; time += 5s) {
      pack.run(stage.rate * kOneC, 5s);
      expected -= expected * self_discharge_per_day(nimh, stage.degrees) * hours(5s) / 24;
      expected = std::clamp<double>(expected + stage.rate * kPfc * gain * hours(5s), 0, kPfc);
      highest = std::max(highest, expected);
      worst = std::max(worst, std::abs(pack.probe("NAC") / 256 - expected));
    }
    CHECK(std::abs(static_cast<double>(pack.chip.read("NAC")) - std::floor(expected)) <= 1);
  }
  CHECK(highest == kPfc);
  CHECK(expected == 0);
  CHECK(worst < 1);  // each change of rate or temperature takes up to 2 s to be measured
}

}  // namespace
}  // namespace bqemu::test
