#include "capture/detect/pulse_cleaner.hpp"

#include <utility>

namespace bqemu::capture {

void PulseCleaner::take(const Pulse& pulse) {
  if (held_ && is_broken_off(*held_, pulse)) {
    held_->rise = pulse.rise;
    held_->broken = true;
    return;
  }
  if (held_) judge(*held_, pulse.fall - held_->fall);
  held_ = pulse;
}

void PulseCleaner::flush() {
  if (held_) judge(*std::exchange(held_, std::nullopt), kLongestRun);
}

bool PulseCleaner::is_broken_off(const Pulse& first, const Pulse& second) const {
  if (second.fall - first.rise > monitor::kLongestBounce) return false;
  if (first.starter != second.starter) return false;
  if (statistics_.bus == Bus::Hdq) return true;

  // The decoder deals with a bounce before the sample point, and with one after a reset.
  const Duration gap = second.fall - first.fall, reset = monitor::shortest_reset(Bus::Sdq);
  if (first.width() >= reset) return second.width() >= monitor::kShortestPresence;
  if (gap < monitor::shortest_zero(Bus::Sdq)) return false;
  if (statistics_.is_crowded(gap)) return true;
  return second.rise - first.fall >= reset && !statistics_.is_usual(first.width());
}

bool PulseCleaner::is_stray(const Pulse& pulse, Duration gap_after) const {
  const Bus bus = statistics_.bus;
  if (pulse.cut || pulse.chip_pulled || statistics_.widths.empty()) return false;
  if (pulse.width() >= monitor::shortest_zero(bus)) return false;
  const Duration gap_before = last_bit_ ? pulse.fall - last_bit_->fall : kLongestRun;
  if (bus == Bus::Sdq && last_bit_) {
    const bool after_reset = last_bit_->width() >= monitor::shortest_reset(bus) &&
                             pulse.fall - last_bit_->rise <= monitor::kPresenceWindow;
    if (after_reset || gap_before < monitor::shortest_zero(bus)) return false;  // a bounce
  }

  const bool early = statistics_.is_crowded(gap_before),
             hurried = statistics_.is_crowded(gap_after);
  if (statistics_.is_usual(pulse.width())) {
    // It comes too early for a bit, and the bits keep their pace without it or end before it.
    return early && (hurried || !statistics_.is_on_the_beat(gap_after));
  }
  const bool narrow = pulse.width() < statistics_.widths.front();
  if (early || (hurried && (narrow || !statistics_.is_on_the_beat(gap_before)))) return true;
  const bool keeps_pace =
      statistics_.is_on_the_beat(gap_before) || statistics_.is_on_the_beat(gap_after);
  const Duration narrowest = std::min(statistics_.widths.front(), monitor::shortest_zero(bus) / 2);
  return !keeps_pace && narrow && pulse.width() <= narrowest / 2;
}

// The length of each slot but the last.
std::optional<Duration> PulseCleaner::merged_slot(const Pulse& pulse, Duration gap_after) const {
  const Duration width = pulse.width(), slot = statistics_.zero_cycle;
  if (statistics_.bus != Bus::Sdq || statistics_.merging == PulseStatistics::Merging::Never)
    return std::nullopt;
  if (pulse.cut || width >= monitor::shortest_reset(Bus::Sdq)) return std::nullopt;
  const SdqTiming& limits = statistics_.type->sdq;
  if (statistics_.is_usual(width) || slot < limits.slot.time * 7 / 8) return std::nullopt;
  const bool after_reset = last_bit_ && last_bit_->width() >= monitor::shortest_reset(Bus::Sdq) &&
                           pulse.fall - last_bit_->rise < limits.reset_high.time;
  if (after_reset) return std::nullopt;

  const auto ends_as_a_bit = [&](Duration length) {
    const std::int64_t whole = (width - Duration{1}) / length;
    return whole > 0 && statistics_.is_usual(width - whole * length) &&
           !statistics_.is_crowded(gap_after - whole * length);
  };
  if (ends_as_a_bit(slot)) return slot;
  const bool back_to_back = statistics_.merging == PulseStatistics::Merging::BackToBack;
  return back_to_back && ends_as_a_bit(statistics_.zero) ? std::optional(statistics_.zero)
                                                         : std::nullopt;
}

void PulseCleaner::judge(Pulse pulse, Duration gap_after) {
  if (pulse.width() <= monitor::kLongestSpike || is_stray(pulse, gap_after)) {
    pulse.role = Pulse::Role::Stray;
    return pass_on_(pulse);
  }
  if (const std::optional<Duration> slot = merged_slot(pulse, gap_after)) {
    for (; pulse.width() > *slot; pulse.fall += *slot) {
      Pulse part = pulse;
      part.rise = part.fall + *slot;
      part.role = Pulse::Role::Merged;
      pass_on_(part);
    }
  }
  const bool bounces = statistics_.bus == Bus::Sdq && last_bit_ &&
                       pulse.fall - last_bit_->fall < monitor::shortest_zero(Bus::Sdq);
  if (!bounces) last_bit_ = pulse;
  pass_on_(pulse);
}

}  // namespace bqemu::capture
