#include "capture/detect/framer.hpp"
#include "monitor/decode/sdq_protocol.hpp"

namespace bqemu::capture {
namespace {

// Tells a late presence pulse from the first slot of a host that has got none.
class SdqFramer final : public Framer {
 public:
  using Framer::Framer;

 private:
  std::size_t look_ahead() const override { return 12; }  // to the end of a ROM command

  std::size_t frame() override {
    if (!is_reset(0)) return 1;
    std::size_t first = 1;
    while (first < pulses_.size() && delay_of(first) <= monitor::kPresenceWindow) {
      if (pulses_[first++]->width() >= monitor::kShortestPresence) return 1;
    }
    if (first == pulses_.size() || !is_late_presence(first)) return 1;
    pulses_[0]->continues = true;
    pulses_[first]->role = Pulse::Role::Presence;
    return 1;
  }

  Duration delay_of(std::size_t index) const { return pulses_[index]->fall - pulses_[0]->rise; }

  bool is_late_presence(std::size_t index) const {
    const Pulse& pulse = *pulses_[index];
    if (is_reset(index) || is_one(index)) return false;
    if (pulse.starter != Party::Unknown) return pulse.starter == Party::Chip;
    if (delay_of(index) > kLongestWait || starts_rom_command(index)) return false;
    if (starts_rom_command(index + 1)) return true;
    const bool like_a_slot = statistics_.is_on_the_beat(gap_after(index)) &&
                             statistics_.is_usual(pulse.width()) && index + 1 < pulses_.size() &&
                             !is_reset(index + 1);
    return !like_a_slot && delay_of(index) < statistics_.type->sdq.reset_low.least.time;
  }

  bool starts_rom_command(std::size_t first) const {
    unsigned code = 0;
    for (unsigned bit = 0; bit < 8; ++bit) {
      if (first + bit >= pulses_.size() || is_reset(first + bit)) return false;
      if (is_one(first + bit)) code |= 1U << bit;
    }
    return monitor::is_rom_command(static_cast<std::uint8_t>(code));
  }
};

}  // namespace

std::unique_ptr<Framer> make_sdq_framer(const PulseStatistics& statistics,
                                        std::function<void(const Pulse&)> pass_on) {
  return std::make_unique<SdqFramer>(statistics, std::move(pass_on));
}

}  // namespace bqemu::capture
