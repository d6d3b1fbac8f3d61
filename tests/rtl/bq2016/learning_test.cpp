// Valid charges, EDV, capacity learning and the NAC calibration at trickle charge.

#include "pack.hpp"

namespace bqemu::test {
namespace {

// At 18 mV, which is below overload and loses no efficiency, a register step takes 10 s.
void discharge(Pack& pack, int steps) {
  pack.run(-18, steps * 10s + 3s);
  pack.run(0);
}

void charge_fully(Pack& pack) {
  pack.run(250, 2min);
}

// The rest of a learning cycle. Gives LMD.
std::int64_t finish_cycle(Pack& pack, int steps) {
  discharge(pack, steps);
  pack.end_discharge();
  return pack.chip.read("LMD");
}

// Whether a change from `fast_mv` to `trickle_mv` takes NAC from 82 % to 85 %.
bool calibrates(int prog, double fast_mv, double trickle_mv, Duration fast_time = 32s) {
  Pack pack(kNicd, prog);
  pack.chip.write("NAC", 87);
  pack.run(fast_mv, fast_time);
  pack.run(trickle_mv, 3min);
  const bool raised = pack.chip.read("NAC") >= 91;
  CHECK(pack.chip.flags().vdq == raised);
  return raised;
}

TEST_CASE("a charge is valid from the second step of NAC until a discharge or a rest") {
  Pack pack;
  pack.run(kOneC, 68s);
  REQUIRE(pack.chip.read("NAC") == 1);
  CHECK_FALSE(pack.chip.flags().vq);
  CHECK(pack.chip.read("CPI") == 0);
  pack.run(kOneC, 6s);
  REQUIRE(pack.chip.read("NAC") == 2);
  CHECK(pack.chip.flags().vq);
  pack.run(0, 30s);
  pack.run(kOneC, 5min);
  CHECK(pack.chip.read("CPI") == 1);
  SECTION("discharge") {
    pack.run(-1);
  }
  SECTION("rest") {
    pack.run(0, 40s);
  }
  CHECK_FALSE(pack.chip.flags().vq);
  pack.charge_validly();
  CHECK(pack.chip.read("CPI") == 2);
}

TEST_CASE("ripple that makes the same step of NAC again and again is no valid charge") {
  Pack pack;
  pack.chip.write("NAC", 0xFF);
  // A VFC pulse is 45 ms at 250 mV. So each discharge makes one pulse at the most, which takes NAC
  // down a step but does not end the charge.
  pack.run(250, 200ms);
  for (int period = 0; period < 40; ++period) {
    pack.run(-250, 88ms);
    pack.run(250, 127ms);
  }
  CHECK(pack.chip.read("NAC") == kPfc);
  CHECK(pack.chip.read("CPI") == 0);
  CHECK(pack.chip.flags().brp);
}

TEST_CASE("a step of NAC that self-discharge undoes does not count towards a valid charge") {
  Pack pack(15);
  pack.set_celsius(65);
  pack.chip.write("LMD", 0xFF);
  pack.chip.write("NAC", 0xF0);
  pack.bench.wait(10s);
  pack.run(0.45, 5min);  // 12 pulses of 8 counts
  CHECK(pack.chip.read("NAC") == 0xF0);
  CHECK(pack.chip.read("CPI") == 0);
}

TEST_CASE("EDV is set below 450 mV and empties NAC and stays until a valid charge") {
  Pack pack;
  pack.chip.write("NAC", 50);
  pack.set_sb(450);
  CHECK_FALSE(pack.chip.flags().edv);
  pack.set_sb(449);
  CHECK(pack.chip.flags().edv);
  CHECK(pack.probe("NAC") == 0);
  pack.set_sb(700);
  pack.run(36, 8s);
  CHECK(pack.chip.flags().edv);
  pack.run(36, 4s);
  CHECK_FALSE(pack.chip.flags().edv);
}

TEST_CASE("EDV is not monitored during an overload or a charge") {
  Pack pack;
  pack.chip.write("NAC", 50);
  pack.run(GENERATE(-30.1, 1.0));
  pack.set_sb(300);
  CHECK_FALSE(pack.chip.flags().edv);
  pack.run(-30);
  CHECK(pack.chip.flags().edv);
}

TEST_CASE("a qualified discharge becomes LMD at the next valid charge") {
  const int capacity = GENERATE(90, 130);
  Pack pack;
  discharge(pack, 3);
  CHECK_FALSE(pack.chip.flags().vdq);
  charge_fully(pack);
  CHECK(pack.chip.flags().vdq);
  CHECK(pack.chip.read("DCR") == 0);
  discharge(pack, capacity);
  pack.reach_edv();
  discharge(pack, 5);  // past EDV, so not part of the capacity
  CHECK(pack.chip.read("DCR") == capacity);
  CHECK(pack.chip.read("LMD") == kPfc);
  CHECK(pack.chip.flags().ci);
  CHECK(pack.chip.flags().vdq);
  pack.charge_validly();
  CHECK(pack.chip.read("LMD") == capacity);
  CHECK(pack.probe("LMD") == pack.probe("DCR"));
  CHECK(pack.chip.read("CPI") == 0);
  CHECK_FALSE(pack.chip.flags().ci);
  CHECK_FALSE(pack.chip.flags().vdq);
  pack.run(250, 2min);
  CHECK(pack.chip.read("NAC") == capacity);
}

TEST_CASE("LMD falls to no less than 75 percent in one cycle") {
  const auto [discharged, learned] = GENERATE(table<int, int>({{82, 82}, {80, 81}, {10, 81}}));
  Pack pack;
  charge_fully(pack);
  CHECK(finish_cycle(pack, discharged) == learned);
  if (discharged < learned) CHECK(pack.probe("LMD") == 0.75 * kPfc * 256);
}

TEST_CASE("a discharge that does not start from full teaches nothing") {
  Pack pack;
  pack.chip.write("NAC", kPfc - 1);
  CHECK(finish_cycle(pack, 90) == kPfc);
  CHECK(pack.chip.flags().ci);
}

TEST_CASE("EDV clears and LMD is learned on the very tick on which NAC makes its second step") {
  Pack pack(GENERATE(1, kNicd, 8, kNimh));
  const auto& chip = pack.bench.chip();
  const Probe nac = chip.probe("NAC"), lmd = chip.probe("LMD"), edv = chip.probe("EDV");
  // Each cycle leaves another remainder, so the step falls on another count of a VFC pulse.
  for (int cycle = 0; cycle < 20; ++cycle) {
    pack.chip.write("LMD", 100);
    pack.run(-250, 200ms);
    pack.run(0, 0s);
    pack.chip.write("NAC", 0xFF);
    pack.run(-250, 1s + cycle * 45ms);
    pack.run(0);
    pack.reach_edv();
    for (int tick = 0; tick < 1000 && nac.read() < 2 * 256L; ++tick) {
      REQUIRE((edv.read() == 1 && lmd.read() == 100 * 256L));
      pack.run(250, 9'765'625ns);
    }
    CAPTURE(cycle);
    REQUIRE(edv.read() == 0);
    REQUIRE(lmd.read() == 75 * 256L);  // a short discharge takes off a quarter
  }
}

TEST_CASE("a valid charge on the way down disqualifies a discharge and a smaller one does not") {
  const bool valid = GENERATE(true, false);
  Pack pack;
  charge_fully(pack);
  discharge(pack, 40);
  pack.run(36, valid ? 10s : 6s);
  CHECK(pack.chip.flags().vdq == !valid);
  CHECK(finish_cycle(pack, 50) == (valid ? kPfc : 90));
}

TEST_CASE("self-discharge of more than a tenth of PFC disqualifies a discharge") {
  Pack pack(kNimh);
  pack.chip.write("PFC", 10);  // a tenth is 256 counts, which take 50 minutes
  pack.set_celsius(60);
  charge_fully(pack);
  pack.run(0);
  const int lost = GENERATE(250, 256, 257);
  for (int i = 0; i < 2000 && pack.probe("DCR") < lost; ++i) pack.bench.wait(2s);
  REQUIRE(pack.probe("DCR") == lost);
  CHECK(pack.chip.flags().vdq == (lost <= 256));
  pack.set_celsius(10);  // the rest of the cycle loses another count or two
  CHECK(finish_cycle(pack, 90) == (lost == 250 ? 91 : kPfc));
}

TEST_CASE("reaching EDV below 0 C disqualifies a discharge") {
  const int degrees = GENERATE(0, -1);
  Pack pack;
  charge_fully(pack);
  discharge(pack, 90);
  pack.set_celsius(-20);  // cold on the way does no harm
  pack.set_celsius(degrees);
  pack.reach_edv();
  CHECK(pack.chip.flags().vdq == (degrees >= 0));
  pack.set_celsius(25);
  pack.charge_validly();
  CHECK(pack.chip.read("LMD") == (degrees >= 0 ? 90 : kPfc));
}

TEST_CASE("a discharge that empties NAC without reaching EDV teaches nothing") {
  Pack pack;
  charge_fully(pack);
  discharge(pack, 120);
  pack.charge_validly();
  CHECK(pack.chip.read("LMD") == kPfc);
  CHECK_FALSE(pack.chip.flags().vdq);
}

TEST_CASE("a learning cycle survives a supply collapse with RBI") {
  Pack pack;
  charge_fully(pack);
  discharge(pack, 40);
  pack.bench.power_off(true);
  pack.bench.power_on();
  CHECK(finish_cycle(pack, 50) == 90);
}

TEST_CASE("CI is set when CPI exceeds 64 and CPI stops at 255") {
  Pack pack;
  charge_fully(pack);
  finish_cycle(pack, 100);
  for (int charges = 1; charges <= 257; ++charges) {
    pack.run(-200, 2s);
    pack.run(250, 2s);
    if (charges == 64 || charges == 65 || charges >= 255) {
      CHECK(pack.chip.read("CPI") == std::min(charges, 255));
      CHECK(pack.chip.flags().ci == (charges > 64));
    }
  }
}

TEST_CASE("FULCNT steps once in 16 full charges and stops at 255") {
  const int start = GENERATE(0, 127, 191, 223, 239, 247, 251, 253, 254);
  Pack pack;
  pack.chip.write("LMD", 3);
  pack.chip.write("FULCNT", start);
  for (int charges = 1; charges <= 32; ++charges) {
    pack.run(250, 4s);
    pack.run(-250, 4s);
    CHECK(pack.chip.read("FULCNT") == std::min(start + charges / 16, 255));
  }
}

TEST_CASE("a long overcharge is one charge and keeps DCR at 0") {
  Pack pack;
  pack.set_celsius(70);
  charge_fully(pack);
  pack.run(1, 30min);  // self-discharge takes NAC off LMD a hundred times
  CHECK(pack.chip.read("FULCNT") == 0);
  CHECK(pack.chip.read("CPI") == 1);
  CHECK(pack.probe("DCR") <= 1);
  CHECK(pack.chip.flags().vdq);
}

TEST_CASE("BRP clears when a valid charge reaches LMD or follows EDV") {
  Pack pack;
  pack.charge_validly();
  CHECK(pack.chip.flags().brp);
  SECTION("full") {
    charge_fully(pack);
  }
  SECTION("empty") {
    pack.run(0);
    pack.reach_edv();
    CHECK(pack.chip.flags().brp);
    pack.charge_validly();
  }
  CHECK_FALSE(pack.chip.flags().brp);
}

TEST_CASE("PROG 1 and 4 see fast charge above 2 mV and trickle below it") {
  const int prog = GENERATE(1, 4);
  CHECK(calibrates(prog, 2.0001, 1.9999));
  CHECK_FALSE(calibrates(prog, 2.0, 1.0));
  CHECK_FALSE(calibrates(prog, 3.0, 2.0001));
  CHECK(calibrates(prog, 3.0, 0.3001));
  CHECK_FALSE(calibrates(prog, 3.0, 0.3));
}

TEST_CASE("PROG 2 and 5 see fast charge above a fifth of C and trickle below an eighth") {
  const int prog = GENERATE(2, 5);
  CHECK(calibrates(prog, 1.0801, 0.6749));
  CHECK_FALSE(calibrates(prog, 1.08, 0.5));
  CHECK_FALSE(calibrates(prog, 3.0, 0.6751));
  CHECK(calibrates(prog, 3.0, 0.3001));
  CHECK_FALSE(calibrates(prog, 3.0, 0.3));
}

TEST_CASE("PROG 3 and 6 never calibrate NAC") {
  CHECK_FALSE(calibrates(GENERATE(3, 6), 3.0, 0.5));
}

TEST_CASE("fast charge must last 30 seconds") {
  CHECK(calibrates(1, 3.0, 0.5, 30s + 100ms));
  CHECK_FALSE(calibrates(1, 3.0, 0.5, 28s + 100ms));
}

TEST_CASE("a trickle must follow fast charge within 3 minutes and without a discharge") {
  const auto [between_mv, time, detected] = GENERATE(table<double, Duration, bool>(
      {{0, 118s, true}, {0, 124s, false}, {-1, 4s, false}, {0.7, 4min, true}}));
  CAPTURE(between_mv, to_seconds(time));
  Pack pack(kNicd, 2);
  pack.chip.write("NAC", 87);
  pack.run(3, 41s);
  pack.run(between_mv, time);
  pack.run(0.5, 56s);
  CHECK_FALSE(pack.chip.flags().vdq);
  pack.run(0.5, 2min);
  CHECK(pack.chip.flags().vdq == detected);
}

TEST_CASE("trickle detection raises NAC to 85 percent only from above 80 percent") {
  const auto [nac, after, vdq] = GENERATE(table<int, int, bool>(
      {{160, 160, false}, {161, 170, true}, {169, 170, true}, {171, 171, true}}));
  CAPTURE(nac);
  Pack pack(kNicd, 1);
  pack.chip.write("LMD", 200);
  discharge(pack, 2);
  pack.run(3, 40s);
  pack.run(0.5, 50s);
  // From here only the ADC sees the trickle, so NAC stays exactly as written.
  pack.set_offset(-500);
  pack.chip.write("NAC", nac);
  pack.bench.wait(15s);
  CHECK(pack.probe("NAC") == after * 256);
  CHECK(pack.chip.flags().vdq == vdq);
  CHECK(pack.chip.read("DCR") == (vdq ? 0 : 2));
}

TEST_CASE("the charge that set VDQ at trickle cannot disqualify the discharge") {
  Pack pack(kNicd, 1);
  pack.chip.write("NAC", 87);
  pack.run(3, 32s);
  pack.run(0.5, 70s);
  REQUIRE_FALSE(pack.chip.flags().vq);
  pack.run(0.5, 15min);
  REQUIRE(pack.chip.flags().vq);
  CHECK(finish_cycle(pack, 95) == 95);
}

}  // namespace
}  // namespace bqemu::test
