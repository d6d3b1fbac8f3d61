#include "bqemu/error.hpp"
#include "pack.hpp"
#include "support/timing.hpp"

namespace bqemu::test {
namespace {

constexpr int kBlinking = -1;

// The LEDs that are lit throughout a blink period, or kBlinking if that is all LED1 does.
int pattern(Pack& pack) {
  int always = 0x1F;
  int ever = 0;
  for (int look = 0; look < 5; ++look) {
    pack.bench.wait(50ms);
    always &= pack.lit_leds();
    ever |= pack.lit_leds();
  }
  if (always == 0 && ever == 1) return kBlinking;
  CHECK(always == ever);
  return always;
}

int shown(Pack& pack, int nac) {
  pack.chip.write("NAC", nac);
  pack.press_disp();
  return pattern(pack);
}

int table8(double percent) {
  return percent < 6 ? kBlinking : (2 << std::min(static_cast<int>(percent) / 20, 4)) - 1;
}

TEST_CASE("the LEDs change at each percentage of Table 8") {
  Pack pack;
  pack.chip.write("LMD", 200);
  for (const auto& [nac, leds] : {std::pair{0, kBlinking},
                                  {11, kBlinking},
                                  {12, 0x01},
                                  {39, 0x01},
                                  {40, 0x03},
                                  {79, 0x03},
                                  {80, 0x07},
                                  {119, 0x07},
                                  {120, 0x0F},
                                  {159, 0x0F},
                                  {160, 0x1F},
                                  {200, 0x1F}}) {
    CAPTURE(nac);
    CHECK(shown(pack, nac) == leds);
  }
}

TEST_CASE("the display follows the temperature translations of Tables 6 and 7 and NAC does not") {
  const auto [degrees, nicd, nimh] = GENERATE(table<int, int, int>({{10, 100, 100},
                                                                    {9, 100, 75},
                                                                    {0, 100, 75},
                                                                    {-1, 90, 40},
                                                                    {-10, 90, 40},
                                                                    {-11, 75, 0},
                                                                    {-20, 75, 0},
                                                                    {-21, 50, 0}}));
  for (const auto& [vpfc, percent] : {std::pair{kNicd, nicd}, {kNimh, nimh}}) {
    Pack pack(vpfc);
    pack.chip.write("LMD", 250);
    pack.set_celsius(degrees);
    for (const int row : {6, 20, 40, 60, 80}) {
      const int first = percent < row ? 250 : (row * 250 + percent - 1) / percent;
      for (const int nac : {first - 1, first}) {
        CAPTURE(degrees, vpfc, nac);
        CHECK(shown(pack, nac) == table8(nac * percent / 250.0));
        CHECK(pack.chip.read("NAC") == nac);
      }
    }
  }
}

TEST_CASE("LED1 blinks at 4 Hz") {
  Pack pack;
  pack.run(-kOneC);
  int flashes = 0;
  int lit_samples = 0;
  for (int i = 0, before = pack.lit_leds(); i < 2000; ++i) {
    pack.bench.wait(5ms);
    const int lit = pack.lit_leds();
    flashes += static_cast<int>(lit > before);
    lit_samples += lit;
    before = lit;
  }
  CHECK(flashes == 40);
  CHECK(lit_samples == Approx(1000).margin(20));
  pack.bench.wait_until(13s + 60ms);  // each quarter second since power-on starts lit
  CHECK(pack.lit_leds() == 1);
}

TEST_CASE("LED1 blinks alone while SB is at EDV unless there is an overload") {
  Pack pack;
  pack.set_sb(451);
  CHECK(shown(pack, 100) == 0x1F);
  pack.set_sb(450);
  CHECK(shown(pack, 100) == kBlinking);
  pack.run(-31);
  CHECK(pattern(pack) == 0x1F);
}

TEST_CASE("a falling edge on DISP shows the charge for 4 seconds") {
  Pack pack;
  pack.chip.write("NAC", 50);
  CHECK(pattern(pack) == 0);
  SECTION("tapped") {
    pack.press_disp();
  }
  SECTION("held") {
    pack.set(&Environment::disp, false, 1ms);
  }
  SECTION("tapped again") {
    pack.press_disp();
    pack.bench.wait(3s);
    pack.press_disp();
  }
  CHECK(pack.lit_leds() == 0x07);
  pack.bench.wait(3980ms);
  CHECK(pack.lit_leds() == 0x07);
  pack.bench.wait(40ms);
  CHECK(pattern(pack) == 0);
}

TEST_CASE("the display comes on by itself above 2 mV either way") {
  const double sign = GENERATE(1, -1);
  Pack pack;
  pack.chip.write("NAC", 50);
  pack.run(sign * 2.0);
  CHECK(pattern(pack) == 0);
  pack.run(sign * 2.0001);
  CHECK(pattern(pack) == 0x07);
  pack.run(sign * 50, 90s);
  CHECK(pattern(pack) == (sign > 0 ? 0x0F : 0x03));
  pack.run(0);
  CHECK(pattern(pack) == 0);
}

TEST_CASE("no LED flickers for even a clock while the display is refreshed") {
  Pack pack;
  pack.chip.write("NAC", GENERATE(15, 55, 100));
  pack.run(-2.5);
  std::vector<Probe> leds = pack.bench.chip().probes();
  std::erase_if(leds, [](const Probe& probe) { return !probe.name.starts_with("LED"); });
  REQUIRE(leds.size() == 5);
  const Trace trace(pack.bench, leds);
  pack.bench.wait(1s);
  const std::size_t events = trace.events.size();
  pack.bench.wait(6s);
  CHECK(trace.events.size() == events);
}

TEST_CASE("OCTL drives each LED while its Enable bit is low") {
  Pack pack;
  pack.chip.write("NAC", 50);
  pack.run(kOneC);
  for (std::uint8_t lit = 0; lit < 32; ++lit) {
    pack.chip.force_leds(lit);
    CHECK(pack.lit_leds() == lit);
  }
  pack.chip.write("OCTL", 0x3F);
  CHECK(pattern(pack) == 0x07);
  pack.run(0);
  pack.chip.force_leds(0x10);
  CHECK(pattern(pack) == 0x10);
  pack.chip.release_leds();
  CHECK(pattern(pack) == 0);
  CHECK_THROWS_AS(pack.chip.force_leds(0x20), InputError);
}

TEST_CASE("a commanded calibration darkens the LEDs unless activity suspends it") {
  Pack pack;
  pack.chip.run(Bq2016::Command::Calibrate);
  CHECK(shown(pack, 50) == 0);
  pack.run(kOneC);
  CHECK(pattern(pack) == 0x07);
  pack.run(0);
  CHECK(shown(pack, 50) == 0);
  SECTION("ended") {
    pack.chip.run(Bq2016::Command::EndCalibration);
  }
  SECTION("completed") {
    pack.bench.wait(35min);
  }
  CHECK(shown(pack, 50) == 0x07);
}

TEST_CASE("an automatic calibration leaves the display working") {
  Pack pack;
  pack.bench.wait(30min);
  CHECK(shown(pack, 50) == 0x07);
}

}  // namespace
}  // namespace bqemu::test
