#include "capture/detect/pulse_statistics.hpp"

#include <algorithm>

namespace bqemu::capture {
namespace {

using namespace std::chrono_literals;

// So many pulses of one width are bits, even if they keep no pace: a host polls so.
constexpr std::ptrdiff_t kFewestPolls = 8;

Duration shortest_cycle(const ChipType& type) {
  return (type.bus == Bus::Hdq ? type.hdq.host_cycle : type.sdq.slot).time;
}

}  // namespace

std::optional<Duration> median(std::vector<Duration> times) {
  if (times.empty()) return std::nullopt;
  const auto middle = times.begin() + (std::ssize(times) - 1) / 2;
  std::nth_element(times.begin(), middle, times.end());
  return *middle;
}

PulseStatistics::PulseStatistics(const ChipType& chip, std::span<const Pulse> pulses,
                                 Duration times_slack)
    : type(&chip), bus(chip.bus), slack(times_slack) {
  const auto gap_after = [&](std::size_t i) {
    return i + 1 < pulses.size() ? pulses[i + 1].fall - pulses[i].fall : kLongestRun;
  };
  const auto is_bit = [&](std::size_t i) {
    return !pulses[i].cut && pulses[i].width() < monitor::shortest_reset(bus);
  };

  std::vector<Duration> cycles, zeros, zero_cycles;
  for (std::size_t i = 0; i + 1 < pulses.size(); ++i) {
    // Bounces and overdrive set no pace.
    if (!is_bit(i) || gap_after(i) < monitor::shortest_zero(Bus::Sdq)) continue;
    cycles.push_back(gap_after(i));
    if (pulses[i].width() < 45us || pulses[i].width() > 125us) continue;
    zeros.push_back(pulses[i].width());
    zero_cycles.push_back(gap_after(i));
  }
  cycle = median(cycles).value_or(shortest_cycle(*type));
  zero = median(zeros).value_or(cycle);
  zero_cycle = median(zero_cycles).value_or(cycle);

  std::vector<Duration> lone;
  for (std::size_t i = 0; i < pulses.size(); ++i) {
    if (!is_bit(i) || is_crowded(gap_after(i)) || (i > 0 && is_crowded(gap_after(i - 1)))) continue;
    (is_on_the_beat(gap_after(i)) ? widths : lone).push_back(pulses[i].width());
  }
  std::ranges::sort(lone);
  for (auto width = lone.begin(); lone.end() - width >= kFewestPolls; ++width) {
    if (*width < zero && width[kFewestPolls - 1] - *width <= slack / 4) widths.push_back(*width);
  }
  std::ranges::sort(widths);
}

bool PulseStatistics::is_near(Duration a, Duration b) const {
  return monitor::is_near(a, b, slack + std::max(a, b) / 32);
}

bool PulseStatistics::is_usual(Duration width) const {
  const auto above = std::ranges::lower_bound(widths, width);
  return (above != widths.end() && is_near(width, *above)) ||
         (above != widths.begin() && is_near(width, above[-1]));
}

bool PulseStatistics::is_crowded(Duration gap) const {
  return gap + slack < std::min(cycle, shortest_cycle(*type)) * 7 / 8;
}

bool PulseStatistics::is_on_the_beat(Duration gap) const {
  return monitor::is_near(gap, cycle, slack + cycle / 7) ||
         monitor::is_near(gap, zero_cycle, slack + zero_cycle / 7);
}

}  // namespace bqemu::capture
