#include "capture/detect/interpretation.hpp"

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

Interpretation::Interpretation(const ChipType& chip, bool upside_down,
                               const Calibration& calibration, std::span<const Pulse> pulses)
    : Calibration(calibration), type(&chip), inverted(upside_down) {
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

  // On HDQ each side has a pace of its own.
  const auto sets_pace = [&](std::size_t i) {
    return is_hdq() && i + 2 < pulses.size() &&
           monitor::is_near(gap_after(i), gap_after(i + 1), slack() + gap_after(i) / kPacedWithin);
  };
  for (std::size_t i = 0; i < pulses.size(); ++i) {
    if (!is_bit(i) || is_crowded(gap_after(i)) || (i > 0 && is_crowded(gap_after(i - 1)))) continue;
    if (is_on_the_beat(gap_after(i)) || sets_pace(i) || (i > 1 && sets_pace(i - 2)))
      widths.push_back(pulses[i].width());
  }
  std::ranges::sort(widths);
}

bool Interpretation::is_usual(Duration width, Duration doubt) const {
  const Duration tolerance = slack() + width / kRepeatedWithin + doubt;
  const auto nearest = std::ranges::lower_bound(widths, width - tolerance);
  return nearest != widths.end() && *nearest <= width + tolerance;
}

bool Interpretation::is_crowded(Duration gap) const {
  const Duration shortest = std::min(cycle, shortest_cycle(*type));
  return gap + slack() < shortest - shortest / kPacedWithin;
}

bool Interpretation::is_on_the_beat(Duration gap) const {
  return monitor::is_near(gap, cycle, slack() + cycle / kPacedWithin) ||
         monitor::is_near(gap, zero_cycle, slack() + zero_cycle / kPacedWithin);
}

}  // namespace bqemu::capture
