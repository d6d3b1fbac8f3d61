// A stalled motor pulls SB below EDV. "The bq2016 disables EDV monitoring if VSR is greater than
// the overload threshold", so the pack must keep its charge, wherever in the 2-second cycle that
// begins.

#include "pack.hpp"

namespace bqemu::test {
namespace {

constexpr Duration kGaugeTick{9'765'625};

void load(Pack& pack, double sense_mv, double sb_mv, Duration time) {
  pack.set(&Environment::sb, millivolts(sb_mv), 0s);
  pack.run(sense_mv, time);
}

/// Measurements are at multiples of 2 s, to within a tick.
void wait_for_phase(Pack& pack, Duration phase) {
  pack.bench.wait(4s + phase - pack.bench.now() % 2s);
}

/// Each tick of the cycle, and each sixteenth of one around the measurement.
std::vector<Duration> every_phase() {
  std::vector<Duration> phases;
  for (Duration phase{}; phase < 2s; phase += kGaugeTick) phases.push_back(phase);
  for (int step = -32; step <= 32; ++step) phases.push_back(step * kGaugeTick / 16);
  return phases;
}

}  // namespace

TEST_CASE("a stall does not empty the pack at any phase of the measurement") {
  const auto [vpfc, sense_mv, length] = GENERATE(table<int, double, Duration>(
      {{kNicd, -100, 3s}, {kNicd, -30.1, 2s}, {kNicd, -250, 30ms}, {3, -50.1, 500ms}}));
  Pack pack(vpfc);
  for (const Duration phase : every_phase()) {
    wait_for_phase(pack, phase);
    load(pack, sense_mv, 400, length);
    load(pack, 0, 700, 0s);
    CAPTURE(sense_mv, phase.count());
    REQUIRE(pack.probe("EDV") == 0);
  }
}

TEST_CASE("a low SB under a load that is just no overload empties the pack at any phase") {
  const auto [vpfc, sense_mv] = GENERATE(table<int, double>({{kNicd, -30}, {3, -50}}));
  for (const Duration phase : {-kGaugeTick, -kGaugeTick / 2, Duration{}, Duration{1s}}) {
    Pack pack(vpfc);
    wait_for_phase(pack, phase);
    load(pack, sense_mv, 400, 2s + 2 * kGaugeTick);
    CAPTURE(sense_mv, phase.count());
    CHECK(pack.chip.flags().edv);
  }
}

TEST_CASE("a brief load at the measurement is a stall exactly if it is above the overload level") {
  const auto [vpfc, overload] = GENERATE(table<int, int>({{kNicd, -300'000}, {3, -500'000}}));
  // In 0.1 uV: on each side of the level, the nearest voltage that differs from it in each bit.
  for (int bit = 0; bit < 18; ++bit) {
    const int below_bit = (1 << bit) - 1;
    for (const int sense : {(overload | below_bit) + 1, (overload & ~below_bit) - 1}) {
      Pack pack(vpfc);
      wait_for_phase(pack, -50ms);
      load(pack, sense / 1e4, 400, 100ms);
      CAPTURE(sense);
      CHECK(pack.probe("EDV") == (sense < overload ? 0 : 1));
    }
  }
}

TEST_CASE("a stall that has just begun leaves the display showing the charge") {
  Pack pack;
  pack.chip.write("NAC", kPfc);
  wait_for_phase(pack, -200ms);
  load(pack, -100, GENERATE(400, 450), 1s);  // a mean of 10 mV, which lights the display
  CHECK(pack.lit_leds() == 0x1F);
}

}  // namespace bqemu::test
