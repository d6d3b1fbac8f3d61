// Simulation speed. The figures that have targets are ratios of two runs made one after the other,
// so that they mean the same on any machine. The median of several such pairs counts.

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <stdexcept>

#include "bqemu/driver.hpp"
#include "bqemu/host.hpp"
#include "bqemu/instruments.hpp"
#include "bqemu/script.hpp"
#include "support/files.hpp"

namespace bqemu::test {
namespace {

using namespace std::chrono_literals;

constexpr double kMostPwmCost = 2, kMostCyclingCost = 1.3;

// A gauge that works out its own capacity has much more to do on each tick than a counter.
double least_warp_gain(const ChipType& type) {
  return type.has_counters() ? 50'000 : 15'000;
}

template <typename Work>
double cpu_seconds(Work work) {
  const std::clock_t start = std::clock();
  work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

template <typename First, typename Second>
double median_ratio(First first, Second second) {
  std::array<double, 5> ratios{};
  for (double& ratio : ratios) {
    const double numerator = first();
    ratio = numerator / second();
  }
  std::ranges::sort(ratios);
  return ratios[ratios.size() / 2];
}

long peak_kilobytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss;
}

// Simulated seconds for each second, in a discharge of 1 A through 20 mOhm.
double pace(const ChipType& type, Duration time, bool warp = true, std::size_t chips = 1,
            const std::filesystem::path& wave = {}) {
  const std::vector configs(chips, ChipConfig(type));
  Bench bench(configs, {.warp = warp});
  Instruments instruments(bench, configs);
  instruments.record(wave);
  bench.set_sense(millivolts(-20));
  return to_seconds(time) / cpu_seconds([&] {
           bench.wait(time);
           instruments.finish();
         });
}

// How many times as long 20 kHz PWM takes as a steady load with the same mean.
double pwm_cost(const ChipType& type) {
  const auto seconds = [&](const auto& load) {
    Bench bench{ChipConfig(type)};
    bench.set_sense(load);
    return cpu_seconds([&] { bench.wait(8h); });
  };
  return median_ratio([&] { return seconds(PulsedLoad{millivolts(-80), 50us, 0.25}); },
                      [&] { return seconds(millivolts(-20)); });
}

// How many times as long a day of these statements takes as a steady day.
double cost_of_day(const ChipType& type, const std::string& statements) {
  const auto seconds = [&](const std::string& day) {
    const Script script = Script::parse(fmt::format("chip {} rsense=20mOhm\n{}", type.name, day));
    Bench bench(script.chips());
    return cpu_seconds([&] { script.run(bench); });
  };
  return median_ratio([&] { return seconds(statements); },
                      [&] { return seconds("set current -1A\nwait 1d"); });
}

constexpr const char* kDayOfCycling = R"(cell liion 2Ah fade=0.1% leak=0.1%
repeat 7
  start discharge at 3.7W until 3V
  start charge at 1A until 4.2V
  start hold at 4.2V until 100mA
end
wait 1d)";

bool report_chip(const ChipType& type) {
  const ScratchDir folder;
  const auto warped = [&] { return pace(type, 8h); };
  const double gain = median_ratio(warped, [&] { return pace(type, 300ms, false); });
  const double fst =
      median_ratio(warped, [&] { return pace(type, 2h, true, 1, folder / "run.fst"); });
  const double pwm = pwm_cost(type);
  const double cycling = cost_of_day(type, kDayOfCycling);
  const double off = cost_of_day(type, "power off\nwait 1d");
  fmt::print("{:8}{:14.0f}{:10.0f}{:10.2f}{:10.1f}{:10.2f}{:10.4f}\n", type.name, gain,
             least_warp_gain(type), pwm, fst, cycling, off);
  return gain >= least_warp_gain(type) && pwm <= kMostPwmCost && cycling <= kMostCyclingCost;
}

bool report() {
  const ChipType& bq2019 = bq2019_type();
  const double day = pace(bq2019, 24h);
  const long day_memory = peak_kilobytes();
  const double ten_days = pace(bq2019, 240h);
  fmt::print("bq2019, ten days against one: {:.1f} times as long, {} kB more memory\n",
             10 * day / ten_days, peak_kilobytes() - day_memory);
  fmt::print("bq2023, 16 chips against one: {:.1f} times as long\n\n",
             pace(bq2023_type(), 8h) / pace(bq2023_type(), 1h, true, 16));

  fmt::print("{:8}{:>14}{:>10}{:>10}{:>10}{:>10}{:>10}\n", "", "gain of warp", "target", "PWM cost",
             "FST cost", "cycling", "power off");
  bool met = true;
  for (const ChipType* type : chip_types()) met = report_chip(*type) && met;
  return met;
}

}  // namespace
}  // namespace bqemu::test

int main() try { return bqemu::test::report() ? 0 : 1; } catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
