#include "capture/detect/pulse_statistics.hpp"

#include <algorithm>

namespace bqemu::capture {
namespace {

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
                                 const monitor::Calibration& calibration)
    : type(&chip), bus(chip.bus), thresholds(calibration.thresholds), slack(calibration.slack()) {
  const auto gap_after = [&](std::size_t i) {
    return i + 1 < pulses.size() ? pulses[i + 1].fall - pulses[i].fall : kLongestRun;
  };
  const auto is_bit = [&](std::size_t i) { return !pulses[i].cut && !is_reset(pulses[i]); };

  std::vector<Duration> cycles, zeros, zero_cycles;
  for (std::size_t i = 0; i + 1 < pulses.size(); ++i) {
    // Bounces and overdrive set no pace.
    if (!is_bit(i) || gap_after(i) < thresholds.zero) continue;
    cycles.push_back(gap_after(i));
    // A device's 0 is shorter than the host's, and its presence pulse follows a reset.
    if (pulses[i].width() < thresholds.zero * 3 / 2 || (i > 0 && !is_bit(i - 1))) continue;
    zeros.push_back(pulses[i].width());
    zero_cycles.push_back(gap_after(i));
  }
  cycle = median(cycles).value_or(shortest_cycle(*type));
  zero = median(zeros).value_or(cycle);
  zero_cycle = median(zero_cycles).value_or(cycle);

  for (std::size_t i = 0; i < pulses.size(); ++i) {
    if (!is_bit(i) || is_crowded(gap_after(i)) || (i > 0 && is_crowded(gap_after(i - 1)))) continue;
    // Each side and each kind of bit may have a pace of its own.
    const bool paced = is_on_the_beat(gap_after(i)) ||
                       (i > 1 && is_near(gap_after(i - 1), gap_after(i - 2))) ||
                       (i + 2 < pulses.size() && is_near(gap_after(i), gap_after(i + 1)));
    if (paced) widths.push_back(pulses[i].width());
  }
  std::ranges::sort(widths);
}

// A host repeats a low to within 3 %, and keeps its pace to within an eighth: loops and calls
// between its bits vary more than a delay does.
bool PulseStatistics::is_near(Duration a, Duration b) const {
  return monitor::is_near(a, b, slack + std::max(a, b) / 32);
}

bool PulseStatistics::is_usual(Duration width, Duration doubt) const {
  const Duration tolerance = slack + width / 32 + doubt;
  const auto nearest = std::ranges::lower_bound(widths, width - tolerance);
  return nearest != widths.end() && *nearest <= width + tolerance;
}

bool PulseStatistics::is_crowded(Duration gap) const {
  return gap + slack < std::min(cycle, shortest_cycle(*type)) * 7 / 8;
}

bool PulseStatistics::is_on_the_beat(Duration gap) const {
  return monitor::is_near(gap, cycle, slack + cycle / 8) ||
         monitor::is_near(gap, zero_cycle, slack + zero_cycle / 8);
}

}  // namespace bqemu::capture
