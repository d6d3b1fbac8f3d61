#include "capture/detect/sampling.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

namespace bqemu::capture {
namespace {

using namespace std::chrono_literals;

// Made-up times lie on a grid too. Up to this step, forgiving one hides no fault that matters.
constexpr Duration kHarmlessGrid = 5us;

// Many analysers divide 48 MHz, and a file rounds their times to the nanosecond.
Duration find_grid(const std::set<Duration>& times) {
  std::int64_t exact = 0;
  for (const Duration time : times) exact = std::gcd(exact, time.count());
  for (int divisor = 48; divisor > 0 && !times.empty(); --divisor) {
    const double step = divisor * 1000.0 / 48;
    const bool fits = std::ranges::all_of(times, [&](Duration time) {
      return std::abs(std::remainder(static_cast<double>(time.count()), step)) <= 1;
    });
    if (fits && step > static_cast<double>(exact)) return Duration{std::llround(step) + 2};
  }
  return Duration{exact};
}

}  // namespace

Sampling find_sampling(std::span<const monitor::Pulse> pulses, Duration stated) {
  std::set<Duration> lows, cycles;
  for (std::size_t i = 0; i < pulses.size(); ++i) {
    if (pulses[i].cut) continue;
    lows.insert(pulses[i].width());
    if (i + 1 < pulses.size()) cycles.insert(pulses[i + 1].fall - pulses[i].fall);
  }
  std::set<Duration> times = lows;
  times.insert(cycles.begin(), cycles.end());
  const Duration grid = find_grid(times);

  // Edges off the stated grid were found between samples in volts, whose noise moves them too.
  if (grid < stated) return {stated, stated * 5 / 4};

  // Sampling makes like times differ by one step.
  const auto neighbours = [&](const std::set<Duration>& like) {
    return std::ranges::count_if(like, [&](Duration time) { return like.contains(time + grid); });
  };
  const Duration period = neighbours(lows) + neighbours(cycles) >= 2 ? grid : stated;
  return {period, std::max({1ns, period, grid <= kHarmlessGrid ? grid : 0ns}) - 1ns};
}

}  // namespace bqemu::capture
