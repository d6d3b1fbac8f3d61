#include <random>
#include <set>

#include "support/files.hpp"
#include "support/rig.hpp"
#include "support/timing.hpp"

namespace bqemu::test {
namespace {

std::vector<std::int64_t> random_session(const ChipType& type, bool warp) {
  ChipConfig config(type);
  config.offset = microvolts(40);
  Bench bench(make_hurried(config, warp), {BenchOptions::kSlowestClock, warp});
  const auto host = make_host(type.bus, bench);
  const auto chip = type.make_driver(*host);
  std::vector<Probe> probes = bench.chip().probes();
  std::erase_if(probes, [](const Probe& probe) { return probe.group == "Transfer"; });
  Trace trace(bench, probes);

  std::mt19937 random(random_seed());
  const auto pick = [&](std::initializer_list<int> values) {
    return std::data(values)[random() % values.size()];
  };
  for (int step = 0; step < 50; ++step) {
    bench.set({.sense = millivolts(pick({0, 0, 1, -3, 100, -100})),
               .temperature = celsius(pick({-5, 25, 70})),
               .pdet = random() % 4 != 0});
    bench.wait(std::chrono::nanoseconds{random() % 3'000'000});
    if (random() % 8 == 0) {
      bench.power_off(random() % 2 == 0);
    } else if (random() % 4 == 0) {
      host->send(static_cast<std::uint8_t>(random()));
      host->finish();
    } else if (type.bus == Bus::Sdq) {
      chip->write(pick({0x1F, 0xFF, 0x101, 0x104, 0x105}), static_cast<std::uint8_t>(random()));
    } else {
      chip->write("MODE", pick({0x00, 0x00, 0x02, 0x80}));
      chip->write("CAL", pick({0x40, 0xC0, 0x80, 0x80}));
      chip->write("FCMD", pick({0x0F, 0x40, 0x45, 0x48, 0xF6, 0xF6, 0xF7}));
      if (random() % 2 == 0) chip->read("CAL");
    }
  }
  return trace.events;
}

TEST_CASE("under random stimulus warp changes no signal and delays none") {
  const ChipType& type = chip_type(GENERATE("bq2019", "bq2023"));
  const auto warped = random_session(type, true);
  CHECK(warped.size() > 10'000);
  CHECK((random_session(type, false) == warped));
}

// An observer of clocks keeps the scheduler from giving a die many ticks in one go.
std::vector<std::map<std::string, std::int64_t>> states_under_random_loads(const ChipType& type,
                                                                           bool tick_by_tick) {
  Bench bench{ChipConfig(type)};
  std::optional<Trace> trace;
  if (tick_by_tick) trace.emplace(bench, std::vector{bench.chip().probes().front()});

  std::mt19937 random(random_seed());
  const auto level = [&] { return microvolts(static_cast<int>(random() % 240'000) - 120'000); };
  const auto time = [&] { return Duration{1000 + random() % (4'000'000'000 >> random() % 16)}; };
  std::vector<std::map<std::string, std::int64_t>> states;
  for (int step = 0; step < 400; ++step) {
    switch (random() % 6) {
      case 0: bench.set_sense(level()); break;
      case 1: bench.set_sense(PulsedLoad{level(), time(), 0.3}); break;
      case 2: {
        const Voltage target = level();
        bench.ramp_sense(target, time());
        break;
      }
      case 3: bench.set_supply(random() % 4 == 0 ? Supply::Off : Supply::On); break;
      case 4: bench.set_clock_error(static_cast<int>(random() % 7) * 0.01 - 0.03); break;
      default: break;
    }
    bench.wait(time());
    states.push_back(bench.chip().state().values);
  }
  return states;
}

TEST_CASE("many ticks in one go leave a die as single ticks do") {
  const ChipType& type = chip_type(GENERATE("bq2019", "bq2023", "bq2016"));
  const auto states = states_under_random_loads(type, false);
  CHECK(std::set(states.begin(), states.end()).size() > 50);
  CHECK((states_under_random_loads(type, true) == states));
}

TEST_CASE("at rest warp evaluates one clock for each gauge tick") {
  const ChipType& type = chip_type(GENERATE("bq2019", "bq2023"));
  Bench bench{ChipConfig(type), {BenchOptions::kSlowestClock}};
  const auto host = make_host(type.bus, bench);
  CHECK(type.make_driver(*host)->read("DCR") == 0);
  bench.wait(10ms);
  const std::uint64_t before = bench.evaluated_clocks();
  bench.wait(10 * kGaugeTick);
  CHECK(bench.evaluated_clocks() - before == 10);
}

TEST_CASE("warp comes to rest within a few clocks of any sense voltage and offset") {
  Bench bench{ChipConfig(chip_type(GENERATE("bq2019", "bq2023", "bq2016")))};
  bench.wait(1ms);
  for (int bit = 0; bit < 22; ++bit) {
    for (const int sign : {1, -1}) {
      CAPTURE(bit, sign);
      const std::uint64_t before = bench.evaluated_clocks();
      bench.set({.sense = {sign * (100L << bit)}, .offset = Voltage{sign * (100L << bit % 15)}});
      bench.wait(100us);
      REQUIRE(bench.evaluated_clocks() - before <= 4);
    }
  }
}

TEST_CASE("warp rests in a bq2019 that sleeps with its input shorted") {
  Bq2019Rig rig;
  rig.chip.write("MODE", 0x80);
  rig.chip.run(Bq2019::Command::PowerDown);
  rig.set(&Environment::offset, microvolts(GENERATE(40, -40)));
  rig.bench.wait(1ms);
  const std::uint64_t before = rig.bench.evaluated_clocks();
  rig.bench.wait(kGaugeTick);
  CHECK(rig.bench.evaluated_clocks() - before == 1);
}

}  // namespace
}  // namespace bqemu::test
