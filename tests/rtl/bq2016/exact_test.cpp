// Thresholds and times to the last count or tick, with NAC and LMD that are no round numbers.

#include <algorithm>
#include <cmath>
#include <random>

#include "pack.hpp"
#include "support/files.hpp"
#include "support/timing.hpp"

namespace bqemu::test {
namespace {

// Halfway between two measurements, nothing that follows from one is under way.
void wait_for_mid_cycle(Pack& pack) {
  pack.bench.wait_until((pack.bench.now() + 1s) / 2s * 2s + 1s);
}

// Leaves the pack at rest, and gives LMD in counts.
std::int64_t learn_any_capacity(Pack& pack, std::mt19937& random) {
  pack.chip.write("LMD", 40);
  pack.learn(std::chrono::milliseconds{25'000 + random() % 135'000});
  REQUIRE_FALSE(pack.chip.flags().ci);
  return std::llround(pack.probe("LMD"));
}

TEST_CASE("self-discharge stays within two counts of its integral while NAC and the band change") {
  const auto [vpfc, days] = GENERATE(table<int, double>({{1, 80}, {16, 60}}));
  Pack pack(vpfc);
  pack.chip.write("LMD", 255);
  const Probe nac = pack.bench.chip().probe("NAC"), dcr = pack.bench.chip().probe("DCR");
  std::mt19937 random(random_seed());
  double lost = 0;
  for (int cycle = 0; cycle < 3000; ++cycle) {
    wait_for_mid_cycle(pack);
    if (cycle % 50 == 0) pack.chip.write("NAC", static_cast<int>(random() % 190) + 20);
    const int band = random() % 3 == 0 ? static_cast<int>(random() % 8) : 7;  // 3 is 20 to 30 C
    pack.bench.set_temperature(celsius(10 * band - 5));
    const std::int64_t total = nac.read() + dcr.read();
    lost += static_cast<double>(nac.read()) * std::exp2(band - 3) * 2 / (days * 86'400);
    pack.bench.wait(1200ms);
    REQUIRE(dcr.read() == Approx(lost).margin(2).epsilon(0));
    REQUIRE(nac.read() + dcr.read() == total);
  }
}

TEST_CASE("VDQ falls on the very count that takes self-discharge past a tenth of PFC") {
  const int pfc = GENERATE(0x3B, 0xC4);
  Pack pack(kNimh);
  pack.set_celsius(60);
  pack.chip.write("PFC", pfc);
  pack.chip.write("LMD", 255);
  pack.chip.write("NAC", 255);
  const Probe vdq = pack.bench.chip().probe("VDQ"), dcr = pack.bench.chip().probe("DCR");
  while (vdq.read() == 1 && pack.bench.now() < 12h) wait_for_mid_cycle(pack);
  CHECK(dcr.read() == pfc * 256 / 10 + 1);
}

TEST_CASE("LMD becomes DCR or three quarters of itself to the count in cycle after cycle") {
  Pack pack(8);
  std::mt19937 random(random_seed());
  const auto counts = [&](const char* name) { return std::llround(pack.probe(name)); };
  for (int cycle = 0; cycle < 40; ++cycle) {
    if (cycle % 8 == 0) pack.chip.write("LMD", 4 * static_cast<int>(32 + random() % 32) + 2);
    const std::int64_t old = counts("LMD");
    const std::int64_t percent = cycle % 8 == 0 ? 0 : 40 + static_cast<std::int64_t>(random() % 60);
    pack.learn(old * percent * 14us);  // a count takes 1.4 ms
    const std::int64_t lmd = counts("LMD");
    CHECK(lmd == std::max<std::int64_t>(counts("DCR"), old - old / 4));

    pack.chip.write("NAC", 0xFF);
    CHECK(counts("NAC") == lmd);
    pack.chip.write("NAC", lmd / 256);
    CHECK(counts("NAC") == lmd / 256 * 256);
  }
}

TEST_CASE("a DCR within a few counts of three quarters of LMD is told from it") {
  Pack pack(1);
  pack.set_celsius(60);
  const Probe dcr = pack.bench.chip().probe("DCR"), lmd = pack.bench.chip().probe("LMD");
  std::mt19937 random(random_seed());
  for (int cycle = 0; cycle < 32; ++cycle) {
    if (cycle % 4 == 0) pack.chip.write("LMD", 128 + static_cast<int>(random() % 128));
    const std::int64_t least = lmd.read() - lmd.read() / 4;
    const std::int64_t aim = least + (cycle % 2 == cycle / 4 % 2 ? 1 : -2);
    pack.run(-250, 200ms);
    pack.run(0, 0s);
    pack.chip.write("NAC", 0xFF);
    for (int i = 0; i < 9000 && dcr.read() < aim - 18; ++i) pack.run(-250, 40ms);
    for (int i = 0; i < 9000 && dcr.read() < aim; ++i) pack.run(0, 2s);  // a count at a time
    pack.end_discharge();
    CHECK_BETWEEN(dcr.read(), aim, aim + 1);
    REQUIRE(lmd.read() == std::max(dcr.read(), least));
  }
}

TEST_CASE("self-discharge that falls due within a burst of counts is counted too") {
  Pack pack(8);
  pack.set_celsius(60);
  pack.chip.write("LMD", 255);
  constexpr int kBursts = 30;
  double self_discharge = 0;
  for (int burst = 1; burst <= kBursts; ++burst) {
    pack.chip.write("NAC", 250);
    self_discharge += 250 * 256 * 16 / 80.0 * to_seconds(burst * 40s - pack.bench.now()) / 86'400;
    // Two pulses after a rest make 64 counts in a row, here from the tick of a measurement.
    pack.bench.wait_until(burst * 40s - 21 * kGaugeTick / 2);
    wait_for_tick_end(pack.bench);
    pack.run(-230.4, 10 * kGaugeTick);
    pack.run(0, 1ms);
  }
  CHECK(pack.probe("DCR") - 64 * kBursts == Approx(self_discharge).margin(2));
}

TEST_CASE("an LMD that is learned below NAC takes NAC down to the count") {
  Pack pack(8);
  pack.chip.write("LMD", GENERATE(251, 253, 255));
  for (int cycle = 0; cycle < 8; ++cycle) {
    const double old = pack.probe("LMD");
    pack.chip.write("NAC", 0xFF);
    pack.reach_edv();
    pack.chip.write("NAC", std::llround(old) / 256 - 3);
    pack.run(250, 2s);
    CHECK(pack.probe("LMD") == std::ceil(0.75 * old));
    CHECK(pack.probe("NAC") == Approx(pack.probe("LMD") - 0.5).margin(0.5));  // self-discharge
    pack.run(-250, 200ms);
    pack.run(0);
  }
}

TEST_CASE("trickle detection raises NAC to the last count within 85 percent of a learned LMD") {
  std::mt19937 random(random_seed());
  for (int trial = 0; trial < 10; ++trial) {
    Pack pack(kNicd, 1);
    const std::int64_t lmd = learn_any_capacity(pack, random);
    pack.set_celsius(-5);  // keeps self-discharge out of it
    pack.run(3, 40s);
    pack.run(0.5, 50s);
    pack.chip.write("NAC", lmd * 83 / 100 / 256);
    pack.set_offset(-500);  // only the ADC sees the trickle
    pack.bench.wait(15s);
    CHECK(std::llround(pack.probe("NAC")) == lmd * 85 / 100);
  }
}

TEST_CASE("an LED goes out on the very count that takes NAC below its share of a learned LMD") {
  std::mt19937 random(random_seed());
  for (int trial = 0; trial < 4; ++trial) {
    Pack pack(kNimh);
    const std::int64_t lmd = learn_any_capacity(pack, random);
    const Probe nac = pack.bench.chip().probe("NAC");
    const int percent = trial % 2 == 0 ? 80 : 60;
    const std::int64_t least = (lmd * percent + 99) / 100;
    pack.chip.write("NAC", least / 256 + 2);
    while (nac.read() >= least + 20) pack.run(-20, 100ms);
    pack.run(0);
    pack.set_celsius(60);
    for (int look = 0; look < 200 && nac.read() >= least - 2; ++look) {
      pack.bench.wait(5s);  // until the display is dark, so that it starts afresh
      wait_for_mid_cycle(pack);
      pack.press_disp();
      CAPTURE(lmd, nac.read());
      REQUIRE(pack.lit_leds() == (1 << (percent / 20 + (nac.read() >= least))) - 1);
    }
    CHECK(nac.read() < least);
  }
}

TEST_CASE("the filter closes 37.5 s after the last pulse and 112.5 s once calibrated") {
  Pack pack;
  const Probe closed = pack.bench.chip().probe("filtered_out");
  for (const Duration open : {37'500ms, 112'500ms}) {
    for (const double sense_mv : {250, -250}) {
      pack.bench.wait_until(pack.bench.now() / kGaugeTick * kGaugeTick + 3 * kGaugeTick / 2);
      for (int tick = 0; tick < 10 && closed.read() == 1; ++tick) pack.run(sense_mv, kGaugeTick);
      pack.run(0, open - kGaugeTick);
      CHECK(closed.read() == 0);
      pack.run(0, kGaugeTick);
      CHECK(closed.read() == 1);
    }
    if (pack.probe("OCE") == 0) pack.bench.wait(52min);
  }
}

TEST_CASE("a calibration takes 1024 quiet cycles and an automatic one waits 512 first") {
  Pack pack;
  for (const int cycles : {512 + 1024, 1024}) {
    wait_for_mid_cycle(pack);
    if (cycles == 1024) pack.chip.run(Bq2016::Command::Calibrate);
    pack.bench.wait(cycles * 2s);
    CHECK_FALSE(pack.chip.flags().oce);
    pack.bench.wait(4s);  // one more trial, and the cycle that finds it done
    CHECK(pack.chip.flags().oce);
  }
}

TEST_CASE("a calibration goes on until any offset is within 0.8 uV") {
  const double offset_uv = GENERATE(2184.3, -1092.5);
  Pack pack;
  pack.set_offset(offset_uv);
  pack.chip.run(Bq2016::Command::Calibrate);
  pack.bench.wait(21s);
  CHECK(pack.probe("offset_left_uV") / 10 == Approx(offset_uv));  // no trim until it is over
  pack.bench.wait(std::llround(std::abs(offset_uv) / 0.8 - 12) * 2s - 1s);
  CHECK_FALSE(pack.chip.flags().oce);
  pack.bench.wait(12s);
  CHECK(pack.chip.flags().oce);
  CHECK(std::abs(pack.probe("offset_left_uV")) < 8);  // in 0.1 uV
}

TEST_CASE("a trickle is detected at its thirtieth measurement") {
  Pack pack(kNicd, 1);
  pack.chip.write("NAC", 87);
  pack.run(3, 40s - pack.bench.now());
  pack.run(0.5, 59s);
  CHECK(pack.probe("VDQ") == 0);
  pack.bench.wait(2s);
  CHECK(pack.probe("VDQ") == 1);
}

TEST_CASE("each time of the trickle detection starts afresh if its last measurement fails") {
  static constexpr double kFast = 3, kMiddle = 0.8, kTrickle = 0.5;
  using Stages = std::vector<std::pair<double, int>>;  // each lasts so many measurements
  const auto [stages, detected] = GENERATE(table<Stages, bool>({
      {{{kFast, 15}, {kTrickle, 30}}, true},
      {{{kFast, 14}, {kMiddle, 1}, {kTrickle, 30}}, false},
      {{{kFast, 15}, {kTrickle, 29}, {0, 1}, {kTrickle, 29}}, false},
      {{{kFast, 15}, {0, 89}, {kMiddle, 1}, {kTrickle, 30}}, true},
      {{{kFast, 15}, {0, 90}, {kMiddle, 1}, {kTrickle, 30}}, false},
  }));
  Pack pack(kNicd, 2);
  pack.chip.write("NAC", 87);
  pack.bench.wait_until(10s);
  for (const auto& [sense_mv, measurements] : stages) pack.run(sense_mv, measurements * 2s);
  pack.bench.wait(1s);
  CHECK(pack.chip.flags().vdq == detected);
}

TEST_CASE("the first pulse after a rest is held, and counts with the second") {
  const auto [sense_mv, efficiency] = GENERATE(table<double, double>({{0.5, 0.8}, {-0.5, -1}}));
  Pack pack;
  pack.set_celsius(15);
  pack.chip.write("NAC", 20);
  pack.run(sense_mv, 30s);  // a pulse takes 22.5 s, and is 16 counts
  CHECK(pack.probe("NAC") == Approx(20 * 256).margin(1).epsilon(0));
  pack.run(sense_mv, 20s);
  CHECK(pack.probe("NAC") == Approx(20 * 256 + 32 * efficiency).margin(1).epsilon(0));
}

TEST_CASE("self-discharge counts on the very measurement that completes a count") {
  constexpr std::int64_t kPerCount = 80 * 86'400 / 16 / 2;  // NAC x measurements, from 60 C
  Pack pack(1);
  pack.set_celsius(60);
  pack.chip.write("LMD", 255);
  const Probe nac = pack.bench.chip().probe("NAC");
  std::mt19937 random(random_seed());
  std::int64_t sum = 0;
  for (int cycle = 0; cycle < 2500; ++cycle) {
    wait_for_mid_cycle(pack);
    const Duration after_measurement = pack.bench.now() + 1100ms;
    const std::int64_t steps_short = (kPerCount - 1 - sum) / 256;
    if (steps_short < 255) {  // just short of a count, or just enough
      pack.chip.write("NAC", steps_short + static_cast<std::int64_t>(random() % 2));
    } else {
      pack.chip.write("NAC", 128 + static_cast<int>(random() % 127));
      pack.run(-250, std::chrono::milliseconds{random() % 900});  // fills the low bits
      pack.run(0, 20ms);
    }
    const std::int64_t before = nac.read();
    sum += before;
    pack.bench.wait_until(after_measurement);
    REQUIRE(before - nac.read() == sum / kPerCount);
    sum %= kPerCount;
  }
}

TEST_CASE("a calibration leaves nothing of an offset that is a whole number of steps") {
  Pack pack;
  pack.set_offset(0.8 * GENERATE(range(-3, 4)));
  pack.chip.run(Bq2016::Command::Calibrate);
  pack.bench.wait(1026 * 2s);
  CHECK(pack.chip.flags().oce);
  CHECK(pack.probe("offset_left_uV") == 0);
}

}  // namespace
}  // namespace bqemu::test
