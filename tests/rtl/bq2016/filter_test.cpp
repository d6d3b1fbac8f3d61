// The digital filter, and what counts as charge or discharge.

#include <cmath>

#include "pack.hpp"

namespace bqemu::test {
namespace {

TEST_CASE("the digital filter is at 300 uV until the VFC is calibrated and then at 100 uV") {
  const double sign = GENERATE(1, -1);
  Pack pack;
  pack.chip.run(Bq2016::Command::EndCalibration);
  CHECK_FALSE(is_counted(pack, sign * 0.300));
  CHECK(is_counted(pack, sign * 0.301));
  pack.chip.run(Bq2016::Command::Calibrate);
  pack.run(0, 35min);
  CHECK_FALSE(is_counted(pack, sign * 0.100));
  CHECK(is_counted(pack, sign * 0.101));
}

TEST_CASE("the filter loses nothing of short bursts between long rests") {
  Pack pack;
  pack.chip.write("NAC", 100);
  for (int burst = 0; burst < 20; ++burst) {
    pack.run(-18, 1875ms);  // three pulses
    pack.run(0, 40s);
  }
  CHECK(pack.probe("DCR") == Approx(60 * kPulseCounts).margin(kPulseCounts));
}

TEST_CASE("the filter drops a lone pulse that follows one of the other direction") {
  Pack pack;
  pack.set_offset(200);  // a pulse every 56 s
  pack.bench.wait(50s);
  pack.run(-10, 10s);
  pack.run(0, 30s);
  CHECK_FALSE(pack.chip.flags().chgs);
}

TEST_CASE("a pulse that the offset completes at rest leaves CHGS alone") {
  const double sign = GENERATE(1, -1);
  Pack pack;
  pack.chip.write("NAC", 50);
  pack.set_offset(-sign * 200);
  pack.run(-sign * 11.05, 4950ms);  // a pulse a second, and 95 % of another
  pack.run(sign * 0.4);             // only a measurement shows this
  pack.run(0, 1s);
  const double before = pack.probe("NAC");
  pack.run(0, 25s);
  CHECK(sign * (before - pack.probe("NAC")) >= 0.8 * kPulseCounts - 2);
  CHECK(pack.chip.flags().chgs == (sign > 0));
}

TEST_CASE("two pulses between measurements are enough to turn CHGS") {
  Pack pack;
  pack.run(-225, 20ms);  // a pulse takes 50 ms, so each burst first has 0.4 of one to undo
  for (const double sign : {1, -1, 1, -1}) {
    pack.run(sign * 225, 140ms);
    pack.run(0, 0s);
    CHECK(pack.chip.flags().chgs == (sign > 0));
  }
}

TEST_CASE("the mean of an earlier current does not turn CHGS back") {
  const double sign = GENERATE(1, -1);
  Pack pack;
  pack.run(-sign * 250, 5500ms);
  pack.run(sign * 100, 400ms);  // 3.6 pulses
  for (int look = 0; look < 40; ++look) {
    pack.bench.wait(50ms);
    REQUIRE(pack.probe("CHGS") == (sign > 0));
  }
}

TEST_CASE("CHGS is set by charge and stays until a discharge") {
  const double filter_mv = GENERATE(0.3, 0.1);
  Pack pack;
  if (filter_mv < 0.3) pack.bench.wait(52min);  // for the calibration
  pack.run(filter_mv);
  CHECK_FALSE(pack.chip.flags().chgs);
  pack.run(filter_mv + 0.001);
  CHECK(pack.chip.flags().chgs);
  pack.run(-filter_mv, 2min);
  CHECK(pack.chip.flags().chgs);
  pack.run(-filter_mv - 0.001);
  CHECK_FALSE(pack.chip.flags().chgs);
}

}  // namespace
}  // namespace bqemu::test
