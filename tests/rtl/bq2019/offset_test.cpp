// Offset calibration and compensation.

#include <random>

#include "support/files.hpp"
#include "support/rig.hpp"
#include "support/timing.hpp"

namespace bqemu::test {
namespace {

constexpr double kTickSeconds = 0.009765625;
constexpr Duration kTimeOut = 131'072 * kGaugeTick;  // 21.3 min

// Gauge ticks between two counts at this voltage.
double ticks_per_count(double microvolts) {
  return 3.0525 * 3600 / std::abs(microvolts) / kTickSeconds;
}

void calibrate(Bq2019Rig& rig, double offset_uv) {
  rig.set(&Environment::offset, microvolts(offset_uv));
  rig.chip.request_calibration();
  rig.bench.wait(std::llround(2 * ticks_per_count(offset_uv)) * kGaugeTick + 1min);
}

TEST_CASE("calibration measures the time between two like pulses and their polarity") {
  const double offset = GENERATE(500, -500, 100, -40, 9);
  Bq2019Rig rig;
  calibrate(rig, offset);
  const Bq2019::Calibration result = rig.chip.calibration();
  CHECK(result.valid);
  CHECK_FALSE(result.requested);
  CHECK_FALSE(result.compensating);
  CHECK(result.positive == (offset > 0));
  CHECK(result.period == Approx(ticks_per_count(offset)).margin(1).epsilon(0));
}

TEST_CASE("CALREQ sets CALOK and waits for the current to fall below the WOE level") {
  Bq2019Rig rig;
  calibrate(rig, 400);
  rig.bench.set_sense(millivolts(0.2));  // 600 uV with the offset, above level 7
  rig.chip.request_calibration();
  rig.bench.wait(25min);
  CHECK((rig.chip.read("CAL") & 0x60) == 0x60);
  rig.bench.set_sense(millivolts(-0.7));
  rig.bench.wait(3min);
  CHECK((rig.chip.read("CAL") & 0x70) == 0x00);
  CHECK(rig.chip.read("OFFCT") == Approx(ticks_per_count(300)).margin(1).epsilon(0));
}

TEST_CASE("at WOE level 0 calibration starts at once and counting goes on") {
  Bq2019Rig rig;
  rig.chip.set_wake_level(0);
  rig.chip.request_calibration();
  rig.run(24.42, 1s);
  CHECK(rig.chip.calibration().valid);
  CHECK_BETWEEN(rig.chip.read("OFFCT"), 46, 47);
  CHECK(rig.chip.read("CCR") == 2);
}

TEST_CASE("TVOS keeps a current out of the calibration") {
  Bq2019Rig rig;
  rig.chip.write("MODE", 0x8E);
  rig.bench.set_sense(millivolts(-30));
  calibrate(rig, 200);
  CHECK(rig.chip.calibration().positive);
  CHECK(rig.chip.read("OFFCT") == Approx(ticks_per_count(200)).margin(1).epsilon(0));
}

TEST_CASE("a pulse of the other polarity starts the calibration again") {
  const double sign = GENERATE(1, -1);
  Bq2019Rig rig;
  rig.chip.set_wake_level(0);
  rig.chip.request_calibration();
  rig.run(sign, 12s);       // one pulse
  rig.run(-2 * sign, 12s);  // two: the first undoes it, and the second is a new first
  CHECK(rig.chip.calibration().requested);
  rig.run(-2 * sign, 6s);
  const Bq2019::Calibration result = rig.chip.calibration();
  CHECK(result.valid);
  CHECK(result.positive == (sign < 0));
  CHECK_BETWEEN(result.period, 562, 566);  // with the transfer in between
}

TEST_CASE("21.3 minutes without a first or a second pulse give an offset of 4.29 uV") {
  const double first_pulse_mv = GENERATE(0, 24.42, -24.42);
  const double offset_uv = GENERATE(3, 0, -3);
  Bq2019Rig rig;
  rig.set(&Environment::offset, microvolts(offset_uv));
  rig.chip.set_wake_level(0);
  rig.chip.request_calibration();
  if (first_pulse_mv != 0) {
    rig.bench.wait(1min);
    rig.run(first_pulse_mv, 480ms);
  }
  rig.bench.wait(kTimeOut - 100ms);
  CHECK(rig.chip.calibration().requested);
  rig.bench.wait(100ms);
  CHECK(rig.chip.read("CAL") == (offset_uv > 0 ? 0x14 : 0x04));
  CHECK(rig.chip.read("OFFCT") == 0x40000);
  CHECK(ticks_per_count(4.29) == Approx(0x40000).epsilon(0.001));
}

TEST_CASE("a calibration that times out finds the sign of the smallest offsets") {
  const double offset_uv = GENERATE(0.1, 0.2, 0.4, 0.8, 1.6, 3.2, -0.1);
  Bq2019Rig rig;
  rig.set(&Environment::offset, microvolts(offset_uv));
  rig.chip.request_calibration();
  rig.bench.wait(kTimeOut + 1min);
  CHECK(rig.chip.read("CAL") == (offset_uv > 0 ? 0x14 : 0x04));
}

TEST_CASE("compensation leaves at most 10 uV of any offset whatever flowed before") {
  const double offset_uv = GENERATE(2, 7, 9, 12, 16, 40) * GENERATE(1, -1);
  const double before_mv = GENERATE(24.42, -24.42);
  CAPTURE(offset_uv, before_mv);
  Bq2019Rig rig;
  rig.set(&Environment::offset, microvolts(offset_uv));
  rig.run(before_mv, 890ms);  // a count, and 98 % of another
  rig.chip.request_calibration();
  rig.bench.wait(44min);
  REQUIRE(rig.chip.calibration().valid);
  CHECK(rig.chip.calibration().positive == (offset_uv > 0));
  const double compensated_uv = ticks_per_count(1) / rig.chip.calibration().period;
  CHECK(std::abs(std::abs(offset_uv) - compensated_uv) <= 10);
}

TEST_CASE("clearing CALREQ abandons a calibration and setting it again does not restart one") {
  Bq2019Rig rig;
  rig.chip.set_wake_level(0);
  rig.chip.write("CAL", 0x40);
  rig.run(1, 12s);
  SECTION("cleared") {
    rig.chip.write("CAL", 0x00);
    rig.run(1, 1min);
    CHECK(rig.chip.read("CAL") == 0x20);
  }
  SECTION("set again") {
    rig.chip.write("CAL", 0x40);
    rig.run(1, 11s);
    CHECK(rig.chip.read("CAL") == 0x10);
    CHECK_BETWEEN(rig.chip.read("OFFCT"), 1125, 1127);
  }
}

TEST_CASE("clearing CALREQ withdraws a request that still waits for a low current") {
  Bq2019Rig rig;
  rig.chip.write("CAL", 0x40);
  rig.run(1, 30s);
  rig.chip.write("CAL", 0x00);
  rig.run(0.4, 2min);
  CHECK(rig.chip.read("CAL") == 0x20);
}

TEST_CASE("clearing CALREQ on any clock around the start of a calibration abandons it") {
  constexpr std::int64_t kClockHz = 4'000'000;
  constexpr Duration kClock = 250ns;
  for (int clock = -16; clock <= 16; ++clock) {
    CAPTURE(clock);
    Bq2019Rig rig(kClockHz);
    rig.chip.write("MODE", 0x02);  // quiet after 320 ticks
    rig.chip.request_calibration();
    const Duration quiet =
        (rig.bench.now() / kGaugeTick + 320) * kGaugeTick - Bench::kBootClocks * kClock;
    rig.host.send_break();
    rig.host.send(0x80 | 0x77);
    for (int bit = 0; bit < 7; ++bit) rig.host.send_bit(false);
    rig.bench.wait_until(quiet + clock * kClock - 120us);
    rig.host.low(120us);
    rig.bench.wait(1ms);
    CHECK((rig.chip.read("CAL") & 0x60) == 0x20);
  }
}

TEST_CASE("compensation cancels the offset by counting in the other register") {
  const double offset = GENERATE(305.25, -305.25);  // 100 counts an hour
  Bq2019Rig rig;
  calibrate(rig, offset);
  const char* const drifting = offset > 0 ? "CCR" : "DCR";
  const char* const cancelling = offset > 0 ? "DCR" : "CCR";
  rig.bench.wait(2min);
  CHECK(rig.chip.read(cancelling) == 0);
  rig.chip.enable_compensation(true);
  rig.chip.clear(Bq2019::kAll);
  rig.bench.wait(30min + 1s);
  CHECK_BETWEEN(rig.chip.read(drifting), 50, 51);
  CHECK(rig.chip.read(cancelling) == 50);
}

TEST_CASE("compensation needs a valid calibration and a period") {
  Bq2019Rig rig;
  const bool calibrated = GENERATE(false, true);
  if (calibrated) calibrate(rig, 500);
  rig.set(&Environment::offset, Voltage{});
  rig.chip.write("OFFCTL", calibrated ? 0 : 1);
  rig.chip.write("OFFCTM", 0);
  rig.chip.write("CAL", 0x90);
  rig.bench.wait(10s);
  CHECK(rig.chip.read("DCR") == 0);
}

TEST_CASE("the compensation period is all twenty bits of OFFCT") {
  Bq2019Rig rig;
  calibrate(rig, 500);
  rig.set(&Environment::offset, Voltage{});
  const Probe dcr = rig.bench.chip().probe("DCR");
  std::vector periods{0x00155, 0x1AAAB, 0x25554, 0xC0F0F};
  std::mt19937 random(random_seed());
  while (periods.size() < 16) periods.push_back(10 + static_cast<int>(random() % 0x8000));
  for (const int period : periods) {
    CAPTURE(period);
    rig.chip.write(bq2019_type().find_register("OFFCT"), 0x100000 | period);
    wait_for_tick_end(rig.bench);
    rig.bench.wait(kTickLatency);
    const std::int64_t before = dcr.read();
    rig.chip.write("CAL", 0x90 | period >> 16);  // within that tick
    rig.bench.wait((period - 1) * kGaugeTick);
    CHECK(dcr.read() == before);
    rig.bench.wait(kGaugeTick);
    CHECK(dcr.read() == before + 1);
  }
}

TEST_CASE("a pulse and a compensation count on the same tick are both counted") {
  Bq2019Rig rig;
  calibrate(rig, -500);
  rig.set(&Environment::offset, Voltage{});
  rig.chip.write("OFFCTL", 1);
  rig.chip.write("OFFCTM", 0);
  rig.chip.write("CAL", 0x80);  // a count in CCR on every tick
  rig.run(97.68, 9s);           // 80 pulses in 921.6 ticks
  rig.chip.write("CAL", 0x00);
  CHECK_BETWEEN(rig.chip.read("CCR"), 1001, 1003);
}

TEST_CASE("a saved calibration comes back valid with COMPEN and CALREQ clear") {
  Bq2019Rig rig;
  calibrate(rig, 250);
  rig.chip.enable_compensation(true);
  rig.chip.save_calibration();
  rig.power_cycle();
  CHECK(rig.chip.read("CAL") == 0x10);
  CHECK(rig.chip.read("OFFCT") == Approx(ticks_per_count(250)).margin(1).epsilon(0));
}

TEST_CASE("each single bit of OFFCT is a period, which a write starts afresh") {
  const int period = 1 << GENERATE(range(0, 20));
  Bq2019Rig rig;
  calibrate(rig, 500);
  rig.set(&Environment::offset, Voltage{});
  const Register& offct = bq2019_type().find_register("OFFCT");
  rig.chip.write(offct, 0x9F'FFFF);
  rig.bench.wait(2 * std::min(period, 1000) * kGaugeTick);
  rig.chip.write(offct, 0x90'0000 | period);
  rig.bench.wait((period + 1) * kGaugeTick);
  CHECK(rig.chip.read("DCR") >= 1);
}

TEST_CASE("a calibration drops the least fraction that opposes the offset, and no other") {
  constexpr std::int64_t kPerCount = 11'252'736, kFullScale = 1'000'000;  // in 0.1 uV x ticks
  const int sign = GENERATE(1, -1);
  const bool opposed = GENERATE(true, false);
  for (int bit = 0; bit < 24; ++bit) {
    CAPTURE(sign, opposed, bit);
    Bq2019Rig rig;
    const auto add = [&](int direction, std::int64_t sum) {
      for (; sum > 0; sum -= kFullScale) {
        const auto level = static_cast<double>(direction * std::min(sum, kFullScale));
        run_whole_ticks(rig.bench, level / 1e4, kGaugeTick);
      }
    };
    rig.chip.set_wake_level(0);
    add(opposed ? -sign : sign, 1 << bit);
    rig.set(&Environment::offset, microvolts(sign));  // for less than a tick, so it adds nothing
    rig.chip.write("CAL", 0x40);
    rig.set(&Environment::offset, Voltage{});
    const Probe counter = rig.bench.chip().probe(sign > 0 ? "CCR" : "DCR");
    add(sign, kPerCount - 1 - (opposed ? 0 : 1 << bit));
    REQUIRE(counter.read() == 0);
    add(sign, 1);
    REQUIRE(counter.read() == 1);
  }
}

TEST_CASE("TVOS keeps the fraction of a count that opposes the offset") {
  const double sign = GENERATE(1, -1);
  Bq2019Rig rig;
  rig.run(-24.42 * sign, 400ms);  // 0.89 of a count
  rig.chip.write("MODE", 0x8E);
  rig.set(&Environment::offset, microvolts(500 * sign));  // 22 s a count, so 41.5 s for the first
  rig.bench.wait(40s);
  CHECK(rig.chip.read(sign > 0 ? "CCR" : "DCR") == 0);
  rig.bench.wait(3s);
  CHECK(rig.chip.read(sign > 0 ? "CCR" : "DCR") == 1);
}

}  // namespace
}  // namespace bqemu::test
