// The calibration of the VFC's offset.

#include <cmath>

#include "pack.hpp"

namespace bqemu::test {
namespace {

TEST_CASE("the calibration after power-up measures the offset and removes it") {
  const double offset_uv = GENERATE(-300, -50, 300, 500);
  CAPTURE(offset_uv);
  Pack pack;
  pack.set_offset(offset_uv);
  pack.bench.wait(50min);
  CHECK_FALSE(pack.chip.flags().oce);
  CHECK((pack.probe("NAC") > 0) == (offset_uv > 300));
  pack.bench.wait(2min);
  CHECK(pack.chip.flags().oce);
  pack.chip.write("NAC", 20);
  CHECK(nac_change(pack, -1, 30min) == Approx(-0.5 * kCountsPerMvh).margin(kPulseCounts + 2));
}

TEST_CASE("activity suspends a calibration which then goes on where it stopped") {
  Pack pack;
  pack.chip.write("NAC", 50);
  pack.chip.run(Bq2016::Command::Calibrate);
  pack.bench.wait(30min);
  pack.run(GENERATE(0.31, -0.31), 30min);
  CHECK(std::abs(pack.probe("NAC") - 50 * 256) > 2 * 256);
  pack.run(0, 4min);
  CHECK_FALSE(pack.chip.flags().oce);
  pack.bench.wait(1min);
  CHECK(pack.chip.flags().oce);
}

TEST_CASE("command 0x68 clears OCE and follows an offset that has changed") {
  Pack pack;
  pack.bench.wait(52min);
  pack.set_offset(-200);
  pack.chip.run(Bq2016::Command::Calibrate);
  CHECK_FALSE(pack.chip.flags().oce);
  pack.bench.wait(35min);
  CHECK(pack.chip.flags().oce);
  CHECK_FALSE(is_counted(pack, -0.098));
  CHECK(is_counted(pack, -0.102));
}

TEST_CASE("an abandoned calibration leaves the last finished one in force") {
  const Duration age = GENERATE(Duration{1s}, 5min, 33min);
  Pack pack;
  pack.set_offset(250);
  pack.bench.wait(52min);
  pack.chip.run(Bq2016::Command::Calibrate);
  pack.set_offset(-50);  // what the abandoned one would have found
  pack.bench.wait(age);
  pack.chip.run(Bq2016::Command::EndCalibration);
  pack.set_offset(250);
  CHECK(pack.chip.flags().oce);
  CHECK_FALSE(is_counted(pack, 0.098));
  CHECK(is_counted(pack, 0.102));
}

TEST_CASE("no byte in CMDWD but the three commands starts or ends a calibration") {
  const bool running = GENERATE(true, false);
  Pack pack;
  if (!running) pack.chip.run(Bq2016::Command::EndCalibration);
  // Each command with one wrong bit. Those that would change the outcome come last.
  for (const int command : {0x78, running ? 0x68 : 0x60, running ? 0x60 : 0x68}) {
    for (int bit = 0; bit < 8; ++bit) {
      const int byte = command ^ 1 << bit;
      if (byte != 0x60 && byte != 0x68 && byte != 0x78) pack.chip.write("CMDWD", byte);
    }
  }
  pack.run(0, 52min);
  CHECK(pack.chip.flags().oce == running);
}

TEST_CASE("command 0x60 ends a calibration and each automatic trigger starts another") {
  Pack pack(kNicd, 1);
  bool triggered = true;
  const auto end_calibration = [&] { pack.chip.run(Bq2016::Command::EndCalibration); };
  SECTION("first valid charge") {
    end_calibration();
    pack.run(20, 30s);
  }
  SECTION("a later valid charge is no trigger") {
    pack.run(20, 30s);
    pack.run(-20);
    end_calibration();
    pack.run(20, 30s);
    triggered = false;
  }
  SECTION("trickle detection") {
    pack.run(20, 1min);
    end_calibration();
    pack.run(1, 3min);
  }
  SECTION("NAC reaches LMD") {
    pack.run(20, 30s);
    end_calibration();
    pack.run(250, 2min);
  }
  pack.run(0, 52min);
  CHECK(pack.chip.flags().oce == triggered);
}

TEST_CASE("RBI keeps the calibration and a reset loses it") {
  Pack pack;
  pack.set_offset(250);
  pack.bench.wait(52min);
  pack.bench.power_off(true);
  pack.bench.power_on();
  CHECK(pack.chip.flags().oce);
  CHECK_FALSE(is_counted(pack, 0.09));
  pack.chip.run(Bq2016::Command::Reset);
  CHECK_FALSE(pack.chip.flags().oce);
  CHECK(is_counted(pack, 0.09));
}

}  // namespace
}  // namespace bqemu::test
