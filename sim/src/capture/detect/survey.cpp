#include "capture/detect/survey.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <set>

namespace bqemu::capture {
namespace {

using namespace std::chrono_literals;

// From the grid on which the times lie.
monitor::Calibration find_sampling(std::span<const Duration> lows, std::span<const Duration> cycles,
                                   Duration stated) {
  // Files round each edge to the nanosecond, so two equal times may differ by two.
  constexpr Duration kRounding = 2ns;
  // Made-up times lie on a grid too. Up to this step, forgiving one hides no fault that matters.
  constexpr Duration kHarmlessGrid = 5us;

  Duration grid{};
  std::multiset<Duration> steps;  // from each time to the next longer one of its kind
  for (const std::span<const Duration> kind : {lows, cycles}) {
    std::optional<Duration> shorter;
    for (const Duration time : std::set(kind.begin(), kind.end())) {
      grid = Duration{std::gcd(grid.count(), time.count())};
      if (shorter && time - *shorter > kRounding) steps.insert(time - *shorter);
      shorter = time;
    }
  }
  // Sampling makes like times differ by one period, time and again. Where that is no whole number
  // of nanoseconds, the times have no common divisor to confirm it.
  const bool sampled =
      steps.size() > 1 && *std::next(steps.begin()) <= *steps.begin() + 2 * kRounding;
  if (sampled && grid <= kRounding && *steps.begin() <= kHarmlessGrid)
    grid = *steps.begin() + kRounding;

  // Edges off the stated grid were found between samples in volts, whose noise moves them too.
  if (grid < stated) return {.sample_period = stated, .error = stated * 5 / 4};
  const Duration period = sampled && *steps.begin() <= grid ? grid : stated;
  const Duration step = std::max(period, grid <= kHarmlessGrid ? grid : 0ns);
  return {.sample_period = period, .error = std::max(step - 1ns, kRounding)};
}

}  // namespace

Survey::Survey(std::span<const Level> start, Duration until, Duration stated, bool upside_down)
    : levels(start), end(until), inverted(upside_down) {
  PulseMaker maker{inverted};
  for (const Level& level : levels) {
    const std::optional<Pulse> pulse = maker.take(level);
    if (!pulse || pulse->width() <= monitor::kLongestSpike) continue;
    if (!pulse->cut) lows.push_back(pulse->width());
    if (!pulses.empty()) highs.push_back(pulse->fall - pulses.back().rise);
    if (!pulses.empty() && !pulses.back().cut) cycles.push_back(pulse->fall - pulses.back().fall);
    pulses.push_back(*pulse);
  }
  sampling = find_sampling(lows, cycles, stated);

  raw.cycle = median(cycles);
  // Times that were found between samples in volts are a little off.
  const auto is_one_sample = [&](Duration time) { return time <= sampling.sample_period * 5 / 4; };
  raw.one_sample =
      std::ranges::any_of(lows, is_one_sample) || std::ranges::any_of(highs, is_one_sample);
  raw.missed_beat = std::ranges::any_of(cycles, [&](Duration gap) {
    return monitor::is_near(gap, 2 * *raw.cycle, sampling.slack() + gap / kRepeatedWithin);
  });

  // A wire rests at the two ends of a recording and in its longest pause. Two of those tell.
  if (highs.empty() || levels.front().chip_pulls.has_value()) return;  // a board knows its polarity
  const Duration last_low = maker.low ? end - maker.low->fall : 0ns;
  const bool longest_is_low = std::max(std::ranges::max(lows), last_low) > std::ranges::max(highs);
  const std::array rests_low{levels.front().high == inverted, longest_is_low, last_low > 0ns};
  may_rest_low = std::ranges::count(rests_low, true) > 1;
}

}  // namespace bqemu::capture
