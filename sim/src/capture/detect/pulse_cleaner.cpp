#include "capture/detect/pulse_cleaner.hpp"

#include <utility>

namespace bqemu::capture {

void PulseCleaner::take(const Pulse& pulse) {
  if (held_ && is_broken_off(*held_, pulse)) {
    const Duration since_edge = std::min(pulse.fall - held_->fall, pulse.rise - held_->rise);
    held_->broken = std::max(held_->broken.value_or(since_edge), since_edge);
    held_->rise = pulse.rise;
    return;
  }
  if (held_) judge(*held_, pulse.fall - held_->fall);
  held_ = pulse;
}

void PulseCleaner::flush() {
  if (held_) judge(*std::exchange(held_, std::nullopt), kLongestRun);
}

bool PulseCleaner::is_broken_off(const Pulse& first, const Pulse& second) const {
  if (first.cut || first.starter != second.starter) return false;
  if (second.fall - first.rise < statistics_.noise_highs) return true;
  const Duration bounce =
      std::min<Duration>(monitor::kLongestBounce, statistics_.thresholds.zero / 10);
  if (second.fall - first.rise > bounce) return false;
  if (statistics_.bus == Bus::Hdq) return true;

  // The decoder deals with a bounce before the sample point, and with one after a reset.
  const Duration gap = second.fall - first.fall, reset = statistics_.thresholds.reset;
  if (first.width() >= reset) return second.width() >= monitor::kShortestPresence;
  if (gap < statistics_.thresholds.zero) return false;
  if (statistics_.is_crowded(gap)) return true;
  return second.rise - first.fall >= reset && !statistics_.is_usual(first.width());
}

bool PulseCleaner::is_stray(const Pulse& pulse, Duration gap_after) const {
  const Bus bus = statistics_.bus;
  if (pulse.cut || pulse.chip_pulled || statistics_.widths.empty()) return false;
  if (!statistics_.is_one(pulse)) return false;
  const Duration gap_before = last_bit_ ? pulse.fall - last_bit_->fall : kLongestRun;
  if (bus == Bus::Sdq && last_bit_) {
    const bool after_reset = statistics_.is_reset(*last_bit_) &&
                             pulse.fall - last_bit_->rise <= monitor::kPresenceWindow;
    if (after_reset || gap_before < statistics_.thresholds.zero) return false;  // a bounce
  }
  if (pulse.width() < statistics_.noise_lows) return true;

  const bool early = statistics_.is_crowded(gap_before),
             hurried = statistics_.is_crowded(gap_after);
  if (statistics_.is_usual(pulse.width())) {
    // It comes too early for a bit, and the bits keep their pace without it or end before it.
    return statistics_.noise_like_bits && early &&
           (hurried || !statistics_.is_on_the_beat(gap_after));
  }
  const bool narrow = pulse.width() < statistics_.widths.front();
  if (early || (hurried && (narrow || !statistics_.is_on_the_beat(gap_before)))) return true;
  if (bus == Bus::Sdq) return false;  // any other low of 1 us is a legal slot
  const Duration narrowest = std::min(statistics_.widths.front(), statistics_.thresholds.zero / 2);
  return !statistics_.is_on_the_beat(gap_after) && narrow && pulse.width() <= narrowest / 2;
}

PulseCleaner::Merged PulseCleaner::merged_slots(const Pulse& pulse, Duration gap_after) const {
  const Duration width = pulse.width(), slot = statistics_.zero_cycle;
  if (statistics_.bus != Bus::Sdq || statistics_.merging == Hypothesis::Merging::Never) return {};
  if (pulse.cut || statistics_.is_reset(pulse)) return {};
  const SdqTiming& limits = statistics_.type->sdq;
  // Two slots together may happen to keep the pace of one, but no 0 varies by half.
  const bool is_one_bit = statistics_.is_usual(width) && width < statistics_.zero * 3 / 2;
  if (is_one_bit || statistics_.is_crowded(slot)) return {};
  const bool after_reset = last_bit_ && statistics_.is_reset(*last_bit_) &&
                           pulse.fall - last_bit_->rise < limits.reset_high.time;
  if (after_reset) return {};

  const bool back_to_back = statistics_.merging == Hypothesis::Merging::BackToBack;
  for (const Duration length : {slot, back_to_back ? statistics_.zero : slot}) {
    for (std::int64_t count = (width - Duration{1}) / length; count > 0; --count) {
      // Each slot adds its own jitter to what is left.
      const Duration taken = count * length;
      if (statistics_.is_usual(width - taken, taken / 16) &&
          !statistics_.is_crowded(gap_after - taken))
        return {count, length};
    }
  }
  return {};
}

void PulseCleaner::judge(Pulse pulse, Duration gap_after) {
  if (pulse.width() <= monitor::kLongestSpike || is_stray(pulse, gap_after)) {
    pulse.role = Pulse::Role::Stray;
    return pass_on_(pulse);
  }
  const auto [count, length] = merged_slots(pulse, gap_after);
  for (std::int64_t i = 0; i < count; ++i, pulse.fall += length) {
    Pulse part = pulse;
    part.rise = part.fall + length;
    part.role = Pulse::Role::Merged;
    pass_on_(part);
  }
  const bool bounces = statistics_.bus == Bus::Sdq && last_bit_ &&
                       pulse.fall - last_bit_->fall < statistics_.thresholds.zero;
  if (!bounces && (!pulse.cut || statistics_.is_reset(pulse))) last_bit_ = pulse;
  pass_on_(pulse);
}

}  // namespace bqemu::capture
