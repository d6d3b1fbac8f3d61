// Each test brings a sum to one unit short of a count, and then adds that unit. An error of any
// size in the sum so moves the count to another tick.

#include <algorithm>
#include <array>
#include <random>

#include "support/files.hpp"
#include "support/rig.hpp"
#include "support/timing.hpp"

namespace bqemu::test {
namespace {

TEST_CASE("a count comes on the very tick that completes it whatever the voltage and offset") {
  // Voltages are in steps of 0.1 uV.
  const auto [name, full_scale, per_count_hour, charge_probe] = GENERATE(
      table<const char*, std::int64_t, double, const char*>({{"bq2019", 1'000'000, 30.525, "CCR"},
                                                             {"bq2023", 1'000'000, 30.525, "CCR"},
                                                             {"bq2016", 2'500'000, 31.25, "NAC"}}));
  const std::int64_t per_count = std::llround(per_count_hour * 3600 / 0.009765625);
  Bench bench{ChipConfig(chip_type(name))};
  const std::array counters{bench.chip().probe("DCR"), bench.chip().probe(charge_probe)};
  std::int64_t sum = 0;
  std::array<std::int64_t, 2> counts{};
  bench.wait(2 * kGaugeTick);

  const auto tick = [&, limit = full_scale](std::int64_t sense, std::int64_t offset) {
    const std::int64_t level = std::clamp(sense, -limit, limit) + offset;
    const bool in = level > 0;
    const std::int64_t before = counters.at(in).read();
    wait_for_tick_end(bench);
    bench.set_sense({100 * sense});
    bench.wait(kTickLatency);  // the offset is not averaged, and must miss the tick before
    bench.set({.sense = {100 * sense}, .offset = Voltage{100 * offset}});
    bench.wait(kGaugeTick - kTickLatency);
    bench.set_sense({});
    bench.wait(kTickLatency);
    bench.set({.offset = Voltage{}});
    const bool due = std::abs(sum += level) >= per_count;
    sum %= per_count;
    if (due && ++counts.at(in) == 1) return;  // the bq2016's filter holds the first back
    CAPTURE(sense, offset);
    REQUIRE((counters.at(in).read() > before) == due);
  };

  std::mt19937 random(random_seed());
  const auto any_of_bits = [&](unsigned bits) {
    const std::int64_t size = static_cast<std::int64_t>(random() % (1U << bits));
    return (random() % 2 == 0 ? size : -size) >> (random() % 2 == 0 ? 0 : random() % bits);
  };
  CAPTURE(name);
  for (int trial = 0; trial < 400; ++trial) {
    const bool in = trial % 2 == 0;
    const int sign = in ? 1 : -1;
    for (int i = 0; i < 8; ++i) {
      const std::int64_t at_limit = sign * full_scale + any_of_bits(8);
      const std::int64_t sense = i == 0 ? at_limit : any_of_bits(22);
      tick(sense, any_of_bits(15));
    }
    while (const std::int64_t missing = per_count - 1 - sign * sum) {
      tick(sign * std::min(missing, full_scale), 0);
    }
    tick(sign, 0);
  }
}

TEST_CASE("SCR counts on the very step that completes it at every temperature") {
  constexpr int kPerCount = 8 * 4096;  // steps at the slowest rate
  Bench bench{ChipConfig(chip_type(GENERATE("bq2019", "bq2023")))};
  const Probe scr = bench.chip().probe("SCR");
  int sum = 0;
  const auto step = [&](int degrees) {
    bench.set_temperature(kelvin(degrees));
    bench.wait(90 * kGaugeTick);
    sum += degrees < 273 ? 1 : 2 << std::min((degrees - 273) / 10, 6);
    REQUIRE(scr.read() == sum / kPerCount);
  };

  std::mt19937 random(random_seed());
  bench.wait(kGaugeTick / 2);
  for (int round = 0; round < 2; ++round) {
    for (int degrees = 0; degrees < 512; ++degrees) {
      step(degrees);
      if (random() % 2 == 0) step(degrees);  // or two mistaken for each other would cancel
    }
    for (int band = 7; band >= 0; --band) {
      while (sum % kPerCount + (1 << band) < kPerCount) step(263 + 10 * band);
    }
    step(263);
  }
}

}  // namespace
}  // namespace bqemu::test
