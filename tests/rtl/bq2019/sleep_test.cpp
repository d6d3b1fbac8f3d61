// Power-down and wake-up. A running DTC shows that the part is awake.

#include <array>
#include <cmath>

#include "support/rig.hpp"
#include "support/timing.hpp"

namespace bqemu::test {
namespace {

constexpr std::array kWoeMillivolts{0.0, 3.516, 1.758, 1.172, 0.879, 0.703, 0.586, 0.502};
constexpr double kTrickle = -0.001;  // runs DTC, and makes no pulse for hours

TEST_CASE("power-down waits for the sense voltage to fall below each WOE level") {
  const int level = GENERATE(range(1, 8));
  const double factor = GENERATE(0.98, 1.02, -0.98, -1.02);
  CAPTURE(level, factor);
  Bq2019Rig rig;
  rig.chip.set_wake_level(level);
  rig.chip.run(Bq2019::Command::PowerDown);
  rig.run(factor * kWoeMillivolts.at(level), 90s);
  const std::int64_t time = rig.chip.read(factor > 0 ? "CTC" : "DTC");
  CHECK(time == (std::abs(factor) < 1 ? level * 320 / 90 : 102));
}

TEST_CASE("the WOE levels are exact to 0.1 uV") {
  const int level = GENERATE(range(1, 8));
  const bool above = GENERATE(false, true);
  CAPTURE(level, above);
  const double threshold = 30.525 * 3600 / 0.009765625 / (320 * level);  // in 0.1 uV
  Bq2019Rig rig;
  rig.chip.set_wake_level(level);
  wait_for_tick_end(rig.bench);
  rig.bench.set_sense(millivolts(-(std::floor(threshold) + above) / 1e4));
  rig.chip.run(Bq2019::Command::PowerDown);  // within that first tick
  rig.bench.wait(90s);
  CHECK(rig.chip.read("DTC") == (above ? 102 : level * 320 / 90));
}

TEST_CASE("at WOE level 0 the part sleeps whatever the current and only SCR counts") {
  Bq2019Rig rig;
  rig.chip.set_wake_level(0);
  rig.bench.set_temperature(celsius(60));
  rig.chip.run(Bq2019::Command::PowerDown);
  rig.run(100, 4min);
  rig.run(-100, 4min);
  CHECK(rig.chip.counters() == Bq2019::Counters{0, 0, 2, 0, 0, false, false});
}

TEST_CASE("a part that loses power in its sleep starts awake, without an edge on HDQ") {
  Bq2019Rig rig;
  rig.chip.set_wake_level(0);
  rig.chip.run(Bq2019::Command::PowerDown);
  rig.bench.wait(1s);
  rig.bench.power_off();
  rig.bench.wait(1s);
  rig.bench.power_on();
  rig.run(-24.42, 45200ms);  // a count takes 450 ms
  CHECK(rig.chip.read("DCR") == 100);
}

TEST_CASE("either edge on HDQ wakes the part") {
  Bq2019Rig rig;
  rig.chip.set_wake_level(0);
  rig.chip.run(Bq2019::Command::PowerDown);
  rig.run(-24.42, 45s);
  rig.bench.drive(HostDrive::Low);
  rig.run(-24.42, 45s);
  rig.bench.drive(HostDrive::Released);
  rig.bench.wait(50us);
  CHECK(rig.chip.read("DCR") == 100);
}

TEST_CASE("the transfer that wakes the part is served") {
  check_script(
      "chip bq2019\nwrite MODE 0\nwrite FCMD 0xF6\nwait 1min\nsend 63\nrecv = 60\nread FCMD = 0");
}

TEST_CASE("traffic cancels a power-down that is still waiting") {
  Bq2019Rig rig;
  rig.chip.run(Bq2019::Command::PowerDown);
  rig.bench.wait(20s);
  rig.host.send_break();
  rig.run(kTrickle, 100 * 90 * kGaugeTick);
  CHECK(rig.chip.read("DTC") == 100);
}

TEST_CASE("an edge cancels a power-down however soon it follows the command") {
  const Duration gap = GENERATE(500ns, 750ns, 1000ns, 1250ns);  // from two clocks
  Bq2019Rig rig(4'000'000);
  rig.chip.set_wake_level(0);
  rig.host.send(0x80 | 0x62);
  rig.host.send(0xF6);  // returns as the last bit rises
  rig.bench.wait(gap);
  rig.bench.drive(HostDrive::Low);
  rig.run(kTrickle, 10 * 90 * kGaugeTick);
  rig.bench.drive(HostDrive::Released);
  rig.bench.wait(50us);
  CHECK(rig.chip.read("DTC") == 10);
}

TEST_CASE("command 0xF7 calibrates and then sleeps") {
  Bq2019Rig rig;
  rig.set(&Environment::offset, microvolts(305.25));  // a pulse every 36 s
  rig.chip.run(Bq2019::Command::CalibrateAndPowerDown);
  rig.run(kTrickle, 10min);
  // Two pulses for the calibration, and then 21.9 s of silence.
  CHECK(rig.chip.read("CCR") == 2);
  CHECK_BETWEEN(rig.chip.read("DTC"), 106, 108);
  CHECK(rig.chip.read("CAL") == 0x10);
}

TEST_CASE("traffic after 0xF7 keeps the part awake and lets the calibration finish") {
  Bq2019Rig rig;
  rig.set(&Environment::offset, microvolts(305.25));
  rig.chip.run(Bq2019::Command::CalibrateAndPowerDown);
  CHECK(rig.chip.calibration().requested);
  rig.bench.wait(6min + 1s);
  CHECK(rig.chip.read("CCR") == 10);
  CHECK(rig.chip.calibration().valid);
}

TEST_CASE("sleep stops the compensation") {
  Bq2019Rig rig;
  rig.chip.set_wake_level(0);
  rig.chip.request_calibration();
  rig.run(24.42, 1s);  // a count every 0.45 s
  rig.chip.enable_compensation(true);
  rig.chip.run(Bq2019::Command::PowerDown);
  rig.bench.wait(1min);
  CHECK(rig.chip.read("DCR") == 0);
  rig.bench.wait(4600ms);
  CHECK(rig.chip.read("DCR") == 10);
}

}  // namespace
}  // namespace bqemu::test
