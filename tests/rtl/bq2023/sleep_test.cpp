// Sleep by inactivity and by PDET, and the hourly offset calibration.

#include <random>

#include "support/files.hpp"
#include "support/rig.hpp"
#include "support/timing.hpp"

namespace bqemu::test {
namespace {

constexpr int kSlen = 0x40;

// Offers 100 counts of discharge, and wakes the part to ask.
bool counts_now(Bq2023Rig& rig) {
  rig.run(-24.42, 45s);
  const std::int64_t counted = rig.chip.read("DCR");
  CHECK((counted == 0 || counted == 99 || counted == 100));  // a reversal may lose one
  rig.chip.clear(Bq2023::kDcr);
  return counted != 0;
}

void set_pdet(Bq2023Rig& rig, bool level) {
  rig.set(&Environment::pdet, level);
  rig.bench.wait(1ms);  // td(PDET)
}

TEST_CASE("the part sleeps after an idle hour with fewer counts than each WOE level") {
  const int level = GENERATE(range(1, 8));
  const int counts = 8 - level - GENERATE(0, 1);  // VWOE is 8 - level counts an hour
  CAPTURE(level, counts);
  Bq2023Rig rig;
  rig.chip.set_wake_level(level);
  rig.run(24.42, counts * 450ms + 200ms);
  rig.bench.wait(1h);
  CHECK(counts_now(rig) == (counts == 8 - level));
}

TEST_CASE("counts of both polarities keep the part awake and each hour is judged alone") {
  Bq2023Rig rig;
  rig.chip.set_wake_level(1);
  rig.run(24.42, 4 * 450ms + 200ms);
  rig.run(-24.42, 4 * 450ms + 200ms);
  rig.bench.wait(2h - 1min);
  rig.run(1e-4, 2min);
  CHECK_BETWEEN(rig.chip.read("CTC"), 64, 67);  // 2 s, and the last 56 s of the second hour
}

TEST_CASE("at WOE level 0 an idle hour is enough and only SCR counts in sleep") {
  Bq2023Rig rig;
  rig.chip.set_wake_level(0);
  rig.run(-24.42, 2h + 1min);
  const Bq2023::Counters counters = rig.chip.counters();
  CHECK_BETWEEN(counters.dcr, 7998, 8000);
  CHECK_BETWEEN(counters.dtc, 4095, 4096);
  CHECK(counters.scr == 2);
}

TEST_CASE("with SLEN clear the part does not sleep") {
  Bq2023Rig rig;
  rig.chip.write("MODE", 0x0E);
  rig.bench.wait(61min);
  CHECK(counts_now(rig));
  CHECK(rig.chip.read("MODE") == 0x0E);
}

TEST_CASE("an edge on SDQ starts the hour afresh and wakes the part") {
  Bq2023Rig rig;
  rig.bench.wait(30min);
  rig.host.low(5us);
  rig.bench.wait(59min);
  CHECK(counts_now(rig));
  rig.bench.wait(61min);
  rig.bench.drive(HostDrive::Low);
  rig.bench.wait(300us);  // td(SDQ)
  rig.run(-24.42, 45s);
  rig.bench.drive(HostDrive::Released);
  rig.bench.wait(1ms);
  CHECK(rig.chip.read("DCR") == 100);
}

TEST_CASE("PDET low stops all but SCR whatever SLEN and releases STAT") {
  Bq2023Rig rig;
  rig.chip.write("MODE", GENERATE(0x0E, 0x4E));
  rig.chip.set_stat(false);
  rig.bench.set_temperature(celsius(60));
  set_pdet(rig, false);
  CHECK(rig.bench.chip().pin("STAT"));
  rig.run(100, 4min);
  CHECK_FALSE(counts_now(rig));
  CHECK_FALSE(counts_now(rig));  // the bus has not woken it
  CHECK(rig.chip.counters() == Bq2023::Counters{0, 0, 1, 0, 0, false, false});
  CHECK(rig.chip.read("CLR") == 0x40);
  set_pdet(rig, true);
  CHECK_FALSE(rig.bench.chip().pin("STAT"));
}

TEST_CASE("a calibration while the VFC stands still keeps the fraction of a count") {
  const double millivolts = GENERATE(24.42, -24.42);  // a count takes 450 ms
  Bq2023Rig rig;
  rig.run(millivolts, 300ms);
  set_pdet(rig, false);
  rig.bench.wait(121min);
  set_pdet(rig, true);
  rig.run(millivolts, 300ms);
  CHECK(rig.chip.read(millivolts > 0 ? "CCR" : "DCR") == 1);
}

TEST_CASE("PDET rising wakes a part that was awake when it fell and sets SLEN") {
  Bq2023Rig rig;
  rig.chip.write("MODE", GENERATE(0x0E, 0x4E));
  rig.bench.wait(30min);
  set_pdet(rig, false);
  rig.bench.wait(61min);
  set_pdet(rig, true);
  rig.bench.wait(45min);  // a new hour has begun
  CHECK(counts_now(rig));
  CHECK(rig.chip.read("MODE") == (kSlen | 0x0E));
}

TEST_CASE("PDET rising leaves a part asleep that was so unless SLEN has been cleared") {
  const bool slen = GENERATE(true, false);
  Bq2023Rig rig;
  rig.bench.wait(61min);
  set_pdet(rig, false);
  rig.chip.write("MODE", slen ? 0x4E : 0x0E);
  set_pdet(rig, true);
  CHECK(counts_now(rig) == !slen);
  CHECK(counts_now(rig));
}

TEST_CASE("a part that wakes counts from the very next tick") {
  const bool by_pdet = GENERATE(true, false);
  Bq2023Rig rig;
  rig.bench.wait(61min);
  if (by_pdet) {
    set_pdet(rig, false);
    rig.chip.write("MODE", 0x0E);
  }
  wait_for_tick_end(rig.bench);
  rig.bench.wait(kGaugeTick / 2);
  rig.bench.set_sense(millivolts(-1));
  by_pdet ? set_pdet(rig, true) : rig.host.low(5us);
  rig.bench.wait(90 * kGaugeTick);
  CHECK(rig.bench.chip().probe("DTC").read() == 1);
}

TEST_CASE("an offset is measured and removed within a minute of power-on") {
  ChipConfig config(bq2023_type());
  config.offset = microvolts(GENERATE(500, -500, -40, 0.3, 3000, -3000));
  Bq2023Rig rig(config);
  rig.bench.wait(1min);
  rig.chip.clear(Bq2023::kAll);
  rig.run(-24.42, 30min);
  CHECK_BETWEEN(rig.chip.read("DCR"), 3999, 4001);
  CHECK(rig.chip.read("CCR") == 0);
}

TEST_CASE("any offset is trimmed to within 0.8 uV at one step a tick") {
  Bq2023Rig rig;
  const Probe left = rig.bench.chip().probe("offset_left_uV");
  std::mt19937 random(random_seed());
  for (int trial = 0; trial < 24; ++trial) {
    const auto size = static_cast<std::int64_t>(random() % 32'000 >> trial / 2);  // in 0.1 uV
    CAPTURE(size);
    rig.set(&Environment::offset, Voltage{trial % 2 == 0 ? 100 * size : -100 * size});
    rig.power_cycle();
    const std::int64_t first = std::abs(left.read()), steps = first / 16;  // about half way
    rig.bench.wait(steps * kGaugeTick);
    CHECK(std::abs(left.read()) == first - 8 * steps);
    rig.bench.wait((steps + 4) * kGaugeTick);
    const std::int64_t overshoot = trial % 2 == 0 ? -left.read() : left.read();
    CHECK_BETWEEN(overshoot, 0, 7);  // it stops as the sign changes
  }
}

TEST_CASE("an offset that drifts is followed every hour and no charge is lost meanwhile") {
  Bq2023Rig rig;
  rig.bench.wait(1s);
  rig.set(&Environment::offset, microvolts(305.25));  // 100 counts an hour
  rig.run(24.42, 1h - 1s);
  CHECK_BETWEEN(rig.chip.read("CCR"), 8097, 8098);
  rig.chip.clear(Bq2023::kAll);
  rig.run(24.42, 30min);  // the calibration runs at its start
  rig.set(&Environment::offset, microvolts(-305.25));
  rig.run(24.42, 30min);
  CHECK_BETWEEN(rig.chip.read("CCR"), 7899, 7901);
  CHECK_BETWEEN(rig.chip.read("CTC"), 4096, 4097);
  rig.chip.clear(Bq2023::kAll);
  rig.run(24.42, 30min);
  CHECK_BETWEEN(rig.chip.read("CCR"), 3999, 4001);
}

TEST_CASE("a calibration starts on each hour from power-on") {
  Bq2023Rig rig;
  const Probe left = rig.bench.chip().probe("offset_left_uV");
  for (const int hour : {1, 2}) {
    rig.bench.wait_until(hour * 1h - 10s);
    rig.set(&Environment::offset, microvolts(8 * hour));
    rig.bench.wait(9s);
    CHECK(left.read() == 80);  // in 0.1 uV
    rig.bench.wait(2s);
    CHECK(left.read() == 0);
  }
}

TEST_CASE("power-on starts the idle hour afresh") {
  Bq2023Rig rig;
  rig.bench.wait(30min);
  rig.power_cycle(GENERATE(true, false));
  rig.bench.wait(59min);
  CHECK(counts_now(rig));
}

}  // namespace
}  // namespace bqemu::test
