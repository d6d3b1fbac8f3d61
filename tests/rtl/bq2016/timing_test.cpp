// Time warp and sped-up gauge time give the same chip.

#include <random>

#include "pack.hpp"
#include "support/files.hpp"
#include "support/timing.hpp"

namespace bqemu::test {
namespace {

Pack hurried_pack(const ChipConfig& config, bool warp) {
  return {make_hurried(config, warp), {BenchOptions::kSlowestClock, warp}};
}

TEST_CASE("under random stimulus warp changes nothing and delays nothing") {
  const auto session = [](bool warp) {
    Pack pack = hurried_pack(levels(7, 5), warp);
    std::vector<Probe> watched = pack.bench.chip().probes();
    std::erase_if(watched, [](const Probe& probe) {
      return probe.name != "NAC" && probe.name != "LMD" && probe.name != "VDQ" &&
             probe.name != "charge" && probe.name != "LED1_lit" && probe.name != "offset_left_uV";
    });
    Trace trace(pack.bench, watched);
    std::mt19937 random(random_seed());
    const auto pick = [&](std::initializer_list<double> values) {
      return std::data(values)[random() % values.size()];
    };
    for (int step = 0; step < 100; ++step) {
      Environment environment;
      environment.sense = millivolts(pick({0, 0, 0.4, 3, 100, 250, 250, -0.2, -25, -250}));
      environment.temperature = celsius(pick({-25, 5, 25, 70}));
      environment.sb = millivolts(pick({440, 700, 700, 1100}));
      environment.offset = microvolts(40);
      environment.disp = random() % 2 == 0;
      pack.bench.set(environment);
      pack.bench.wait(hurried(4s) + std::chrono::microseconds{random() % 5000});
      switch (random() % 12) {
        case 0: pack.chip.write("LMD", static_cast<std::int64_t>(random() % 30)); break;
        case 1: pack.chip.write("NAC", static_cast<std::int64_t>(random() % 30)); break;
        case 2: pack.chip.write("CMDWD", std::llround(pick({0x60, 0x68, 0x68, 0x78}))); break;
        case 3: pack.bench.power_off(random() % 4 != 0); break;
        case 4: pack.chip.flags(); break;
        default: break;
      }
    }
    return trace.events;
  };
  const auto warped = session(true);
  CHECK(warped.size() > 20'000);
  CHECK((session(false) == warped));
}

TEST_CASE("no pulse is lost with gauge ticks 100 clocks apart") {
  // The finest scale at the lowest efficiency makes the longest bursts of counts.
  Pack pack = hurried_pack(levels(8, 3), true);
  pack.bench.set_temperature(celsius(-30));
  pack.run(-250, hurried(3s));
  const double before = pack.probe("DCR");
  pack.bench.wait(hurried(45s));  // 1000 pulses
  CHECK(pack.probe("DCR") - before == Approx(1000 * 32 / 0.70).margin(46));
}

TEST_CASE("warp evaluates fewer than 3 clocks for each gauge tick at 1C") {
  Pack pack(kNicd, GENERATE(1, 4));
  pack.chip.write("NAC", 100);
  const std::uint64_t before = pack.bench.evaluated_clocks();
  pack.run(-kOneC, 10min);
  CHECK(pack.bench.evaluated_clocks() - before < 3 * (10min / kGaugeTick));
}

TEST_CASE("a measurement at rest costs warp at most 40 clocks") {
  Pack pack;
  pack.bench.wait(1s);
  const std::uint64_t before = pack.bench.evaluated_clocks();
  pack.bench.wait(10s);
  CHECK(pack.bench.evaluated_clocks() - before <= 10s / kGaugeTick + 5L * 40);
}

}  // namespace
}  // namespace bqemu::test
