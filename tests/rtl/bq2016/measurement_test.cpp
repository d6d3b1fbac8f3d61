// The meters on inputs that are no round numbers.

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

#include "pack.hpp"
#include "support/files.hpp"
#include "support/timing.hpp"

namespace bqemu::test {
namespace {

// Voltages are in steps of 0.1 uV.
void check_meter(Pack& pack, std::int64_t counts_per_mvh, int overload_mv, std::int64_t sense) {
  const std::int64_t lmd = std::llround(pack.probe("LMD"));
  CAPTURE(counts_per_mvh, lmd, sense);
  pack.set(&Environment::sense, Voltage{100 * sense});
  const std::int64_t size = std::min(std::abs(sense), 2'500'000L);
  const auto above = [&](int fortieths) {
    return size > 3000 && size * counts_per_mvh > fortieths * lmd * 250;
  };
  CHECK(std::llround(pack.probe("VSR_mV")) == (sense < 0 ? -1 : 1) * ((size + 4999) / 10'000));
  CHECK(pack.probe("CR") == (sense < 0 ? 0 : 2 * above(8) + above(5)));
  CHECK(pack.probe("DR") ==
        (sense > 0 ? 0 : above(40) + above(120) + above(240) + above(360) + above(480)));
  CHECK(pack.probe("OVLD") == (sense < -10'000L * overload_mv));
}

TEST_CASE("VSR and the rate flags are right on both sides of each threshold for any LMD") {
  const auto [vpfc, counts_per_mvh, overload_mv] =
      GENERATE(table<int, int, int>({{1, 2560, 50}, {kNicd, 5120, 30}, {8, 10240, 30}}));
  Pack pack(vpfc);
  std::mt19937 random(random_seed());
  for (int trial = 0; trial < 40; ++trial) {
    // Each cycle that learns takes off a quarter, and so fills the low bits.
    if (trial % 10 == 0) pack.chip.write("LMD", 128 + static_cast<int>(random() % 128));
    pack.learn(0s);
    pack.set_sb(static_cast<double>(500 + random() % 500));  // the same converter measures it
    const std::int64_t lmd = std::llround(pack.probe("LMD"));
    std::vector<std::int64_t> edges{static_cast<std::int64_t>(random() % 4'194'302)};
    edges.push_back(edges.front() / 20'000 * 10'000 + 5000);
    for (const int fortieths : {5, 8, 40, 120, 240, 360, 480}) {
      edges.push_back(fortieths * lmd * 250 / counts_per_mvh);
    }
    for (std::size_t i = 0; i < edges.size(); ++i) {
      const int sign = i >= 4 || (i < 2 && trial % 2 == 0) ? -1 : 1;
      check_meter(pack, counts_per_mvh, overload_mv, sign * edges[i]);
      check_meter(pack, counts_per_mvh, overload_mv, sign * (edges[i] + 1));
    }
  }
}

// Levels for the ticks up to the end of a measurement, whose sum over its 1024 fifths of a tick
// comes within four of `wanted`. Gives that sum.
std::int64_t add_levels(std::vector<std::int64_t>& levels, std::int64_t cycle, std::int64_t wanted,
                        std::mt19937& random) {
  constexpr std::int64_t kLimit = 2'500'000;
  const std::int64_t from = 1024 * cycle, to = from + 1024, first_new = std::ssize(levels);
  while (5 * std::ssize(levels) < to) {
    levels.push_back(static_cast<std::int64_t>(random() % (2 * kLimit + 1)) - kLimit);
  }
  std::int64_t sum = 0;
  for (std::int64_t fifth = from; fifth < to; ++fifth) sum += levels.at(fifth / 5);
  for (std::int64_t tick = first_new; tick < to / 5; ++tick) {
    const std::int64_t level = std::clamp(levels[tick] + (wanted - sum) / 5, -kLimit, kLimit);
    sum += 5 * (level - std::exchange(levels[tick], level));
  }
  return sum;
}

TEST_CASE("the measured current is the mean of any waveform over exactly 2 s") {
  Pack pack;
  const Probe vsr = pack.bench.chip().probe("VSR_mV");
  std::mt19937 random(random_seed());
  wait_for_tick_end(pack.bench);
  std::vector<std::int64_t> levels(1);
  std::size_t played = 1;
  std::optional<double> last_mean;
  for (int cycle = 0; cycle < 600; ++cycle) {
    // VSR steps between a mean of n.5 mV and one that is 0.1 uV larger.
    const std::int64_t edge = static_cast<std::int64_t>(random() % 240) * 10'000 + 5000;
    const std::int64_t wanted = (1024 * edge + 512) * (cycle % 2 == 0 ? 1 : -1);
    const std::int64_t aside = static_cast<std::int64_t>(random() % 11) - 5;
    const double mean =
        static_cast<double>(add_levels(levels, cycle, wanted + aside, random)) / 1024;
    for (; played < levels.size(); ++played) {
      pack.run(static_cast<double>(levels[played]) / 1e4, kGaugeTick);
      if (!last_mean || played + 100 != levels.size()) continue;
      const auto shown = [&](double nudge) {  // a tie may go either way
        const double size = std::round(std::abs(*last_mean) + nudge);
        return std::copysign(std::floor((size + 4999) / 10'000), *last_mean);
      };
      CAPTURE(cycle, *last_mean);
      const auto read = static_cast<double>(vsr.read());
      REQUIRE((read == shown(-1e-4) || read == shown(1e-4)));
    }
    last_mean = mean;
  }
}

TEST_CASE("the rate of a discharge beyond the input's range is that of 250 mV") {
  const int lmd = GENERATE(53'333, 53'334);  // 12C is 249.998 and 250.003 mV
  Pack pack(1);
  pack.chip.write("LMD", 255);
  pack.chip.write("NAC", 255);
  const Probe dcr = pack.bench.chip().probe("DCR");
  pack.set_celsius(60);
  while (dcr.read() < lmd - 24 && pack.bench.now() < 10min) pack.run(-250, 50ms);
  while (dcr.read() < lmd && pack.bench.now() < 1h) pack.run(0, 2s);  // a count at a time
  pack.end_discharge();
  REQUIRE(pack.probe("LMD") == lmd);
  check_meter(pack, 2560, 50, -3'000'000);
}

TEST_CASE("each register gives back any value whatever the others hold") {
  Pack pack;
  std::mt19937 random(random_seed());
  const auto below = [&](int limit) { return static_cast<int>(random() % limit); };
  for (int trial = 0; trial < 16; ++trial) {
    const int lmd = 1 + below(255);
    const std::vector<std::pair<const char*, int>> written{
        {"LMD", lmd},        {"NAC", below(lmd)},    {"OCTL", below(64)},
        {"PFC", below(256)}, {"FULCNT", below(256)}, {"CMDWD", below(256) | 1}};
    const int sb = 450 + below(801), ts = below(4096), degrees = below(256) - 128;
    const int sense = below(501) - 250;
    pack.bench.set({.sense = millivolts(sense),
                    .temperature = celsius(degrees),
                    .offset = Voltage{},
                    .sb = millivolts(sb),
                    .ts = millivolts(ts)});
    pack.bench.wait_until(4s * (trial + 1) + 20ms);
    pack.run(0, 20ms);
    for (const auto& [name, value] : written) pack.chip.write(name, value);
    for (const auto& [name, value] : written) CHECK(pack.chip.read(name) == value);
    CHECK(pack.chip.read("VSB") == sb);
    CHECK(pack.chip.read("TEMPV") == ts);
    CHECK(pack.chip.read("TEMP") == degrees);
    CHECK(pack.chip.read("VSR") == sense);
    CHECK(pack.chip.read("VPFC") == 72);
    CHECK(pack.chip.read("VPROG") == 106);
  }
}

TEST_CASE("MCV and EDV and TEMP are right at every voltage and temperature") {
  Pack pack;
  const Model& chip = pack.bench.chip();
  const Probe mcv = chip.probe("MCV"), edv = chip.probe("EDV"), temp = chip.probe("TEMP_C");
  for (int mv = 1260; mv >= 449; --mv) {
    CAPTURE(mv);
    pack.set(&Environment::temperature, kelvin(mv % 512), 0s);
    pack.set_sb(mv);
    REQUIRE(mcv.read() == (mv > 1000));
    REQUIRE(edv.read() == (mv < 450));
    REQUIRE(temp.read() == std::clamp(mv % 512 - 273, -128, 127));
  }
}

TEST_CASE("LED1 blinks for a low voltage at every SB up to 450 mV and at none above") {
  Pack pack;
  pack.run(3);  // turns the display on, and keeps EDV from emptying NAC
  pack.chip.write("NAC", kPfc);
  for (int mv = 0; mv <= 1250; ++mv) {
    pack.set(&Environment::sb, millivolts(mv), 2100ms);
    CAPTURE(mv);
    REQUIRE((pack.lit_leds() == 0x1F) == (mv > 450));
  }
}

TEST_CASE("TEMP rises a degree at a time as TS falls, and keeps within 2.5 mV of the table") {
  // The 103AT every 10 C from -40 C.
  const std::vector<double> kiloohms{188.5, 111.3, 67.77, 42.47, 27.28, 17.96, 12.09, 8.313,
                                     5.827, 4.160, 3.020, 2.228, 1.668, 1.266, 0.9731};
  Pack pack(kNicd, 6);
  const Probe temp = pack.bench.chip().probe("TEMP_C");
  pack.bench.wait(1s);
  std::vector<int> steps;  // the highest voltage that is warmer than -40 C, -39 C and so on
  for (int mv = 4095; mv >= 0; mv -= mv > 3200 || mv < 200 ? 7 : 1) {
    pack.set(&Environment::ts, millivolts(mv), 2s);
    if (temp.read() == std::ssize(steps) - 39) steps.push_back(mv);
    REQUIRE(temp.read() == std::ssize(steps) - 40);
  }
  REQUIRE(steps.size() == 140);
  for (std::size_t point = 1; point + 1 < kiloohms.size(); ++point) {
    // The reading rounds up half a degree above the point.
    const double ntc = kiloohms[point] * std::pow(kiloohms[point + 1] / kiloohms[point - 1], 0.025);
    CHECK(steps[10 * point] + 0.5 == Approx(3300 * ntc / (ntc + 10)).margin(2.5).epsilon(0));
  }
}

}  // namespace
}  // namespace bqemu::test
