// The meters on inputs that are no round numbers.

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

#include "pack.hpp"
#include "support/files.hpp"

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

}  // namespace
}  // namespace bqemu::test
