#include "capture/detect/framer.hpp"
#include "monitor/decode/sdq_protocol.hpp"

namespace bqemu::capture {
namespace {

constexpr std::size_t kToEndOfRomCommand = 12;  // a reset, two bounces, a presence and a byte

bool starts_rom_command(const Interpretation& how, std::span<Pulse*> pulses) {
  unsigned code = 0;
  for (unsigned bit = 0; bit < 8; ++bit) {
    if (bit == pulses.size() || how.is_reset(*pulses[bit])) return false;
    if (how.is_one(*pulses[bit])) code |= 1U << bit;
  }
  return monitor::is_rom_command(static_cast<std::uint8_t>(code));
}

// Tells a late presence pulse from the first slot of a host that has got none.
bool starts_with_presence(const Interpretation& how, std::span<Pulse*> pulses, Duration delay) {
  const Pulse& pulse = *pulses[0];
  if (how.is_reset(pulse) || how.is_one(pulse)) return false;
  if (pulse.starter != Party::Unknown) return pulse.starter == Party::Chip;
  if (delay > kLongestWait || starts_rom_command(how, pulses)) return false;
  if (starts_rom_command(how, pulses.subspan(1))) return true;
  const bool like_a_slot = pulses.size() > 1 && !how.is_reset(*pulses[1]) &&
                           how.is_on_the_beat(pulses[1]->fall - pulse.fall) &&
                           how.is_usual(pulse.width());
  return !like_a_slot && delay < how.type->sdq.reset_low.least.time;
}

void mark_late_presence(const Interpretation& how, Pulse& reset, std::span<Pulse*> after) {
  for (; !after.empty(); after = after.subspan(1)) {
    const Duration delay = after[0]->fall - reset.rise;
    if (delay > monitor::kPresenceWindow) {
      reset.continues = starts_with_presence(how, after, delay);
      if (reset.continues) after[0]->role = Pulse::Role::Presence;
      return;
    }
    if (after[0]->width() >= monitor::kShortestPresence) return;  // it is on time
  }
}

}  // namespace

Framer make_sdq_framer(const Interpretation& how) {
  return [&how](std::span<Pulse*> pulses, std::optional<Duration> end) {
    const std::size_t marked = pulses.size() - (end ? 0 : kToEndOfRomCommand);
    for (std::size_t i = 0; i < marked; ++i)
      if (how.is_reset(*pulses[i])) mark_late_presence(how, *pulses[i], pulses.subspan(i + 1));
    return marked;
  };
}

}  // namespace bqemu::capture
