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
  // At any speed, a bounce is far shorter than a 0, and than the high between two HDQ bits.
  const Duration high = second.fall - first.rise, gap = second.fall - first.fall;
  if (high > how_.thresholds.zero / 7) return false;
  if (how_.is_hdq()) return high <= monitor::kLongestBounce || how_.is_crowded(gap);
  if (high > monitor::kLongestBounce) return false;

  // The decoder deals with a bounce before the sample point, and with one after a reset.
  const Duration reset = how_.thresholds.reset;
  if (first.width() >= reset) return second.width() >= monitor::kShortestPresence;
  if (gap < how_.thresholds.zero) return false;
  if (how_.is_crowded(gap)) return true;
  return second.rise - first.fall >= reset && !how_.is_usual(first.width());
}

bool PulseCleaner::bounces_in_slot(const Pulse& pulse) const {
  return !how_.is_hdq() && last_bit_ && pulse.fall - last_bit_->fall < how_.thresholds.zero;
}

bool PulseCleaner::follows_reset(const Pulse& pulse, Duration within) const {
  return !how_.is_hdq() && last_bit_ && how_.is_reset(*last_bit_) &&
         pulse.fall - last_bit_->rise <= within;
}

bool PulseCleaner::is_stray(const Pulse& pulse, Duration gap_after) const {
  if (pulse.cut || pulse.chip_pulled || how_.widths.empty() || !how_.is_one(pulse)) return false;
  if (bounces_in_slot(pulse) || follows_reset(pulse, monitor::kPresenceWindow)) return false;
  if (pulse.width() < how_.noise_lows) return true;

  const Duration gap_before = last_bit_ ? pulse.fall - last_bit_->fall : kLongestRun;
  const bool early = how_.is_crowded(gap_before), hurried = how_.is_crowded(gap_after);
  if (how_.is_usual(pulse.width())) {
    // It comes too early for a bit, and the bits keep their pace without it or end before it.
    return how_.noise_like_bits && early && (hurried || !how_.is_on_the_beat(gap_after));
  }
  const bool narrow = pulse.width() < how_.widths.front();
  if (early || (hurried && (narrow || !how_.is_on_the_beat(gap_before)))) return true;
  if (!how_.is_hdq()) return false;  // any other low of 1 us is a legal slot
  // Off the beat, it takes half the width of any bit, and of any 1 that a host would aim at.
  const Duration narrowest = std::min(how_.widths.front(), how_.thresholds.zero / 2);
  return !how_.is_on_the_beat(gap_after) && narrow && pulse.width() <= narrowest / 2;
}

std::int64_t PulseCleaner::merged_slots(const Pulse& pulse, Duration gap_after) const {
  const Duration width = pulse.width(), slot = how_.zero_cycle;
  if (how_.is_hdq() || !how_.slots_merge || pulse.cut || how_.is_reset(pulse)) return 0;
  // Two slots together may happen to keep the pace of one, but no 0 varies by half.
  const bool is_one_bit = how_.is_usual(width) && width < how_.zero * 3 / 2;
  if (is_one_bit || how_.is_crowded(slot) || follows_reset(pulse, how_.type->sdq.reset_high.time))
    return 0;
  for (std::int64_t count = (width - Duration{1}) / slot; count > 0; --count) {
    // Each slot adds its own jitter to what is left.
    const Duration taken = count * slot;
    if (how_.is_usual(width - taken, 2 * taken / kRepeatedWithin) &&
        !how_.is_crowded(gap_after - taken))
      return count;
  }
  return 0;
}

void PulseCleaner::judge(Pulse pulse, Duration gap_after) {
  if (pulse.width() <= monitor::kLongestSpike || is_stray(pulse, gap_after)) {
    pulse.role = Pulse::Role::Stray;
    return pass_on_(pulse);
  }
  for (std::int64_t left = merged_slots(pulse, gap_after); left > 0; --left) {
    Pulse part = pulse;
    part.rise = pulse.fall += how_.zero_cycle;
    part.role = Pulse::Role::Merged;
    pass_on_(part);
  }
  if (!bounces_in_slot(pulse) && (!pulse.cut || how_.is_reset(pulse))) last_bit_ = pulse;
  pass_on_(pulse);
}

}  // namespace bqemu::capture
