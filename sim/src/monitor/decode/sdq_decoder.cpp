#include <fmt/format.h>

#include <utility>
#include <vector>

#include "monitor/decode/decoder.hpp"
#include "monitor/decode/sample_window.hpp"
#include "monitor/decode/sdq_protocol.hpp"

namespace bqemu::monitor {
namespace {

using namespace std::chrono_literals;
using Side = Annotation::Side;

// A low up to this long may be a chip's 0. A longer one is only if such lows are common.
constexpr Duration kChipZeroTo = 45us;

// Other devices' commands have longer 0s than a slot allows, but not from here on.
constexpr Duration kForeignZeroTo = 180us;

// A 0 this long was meant as a reset.
constexpr Duration kFailedResetFrom = 240us;

class SdqDecoder final : public Decoder {
 public:
  explicit SdqDecoder(const ChipType& type) : Decoder(type), limits_(type.sdq) {}

  void idle_until(Duration time) override {
    if (unsampled_ && time >= unsampled_->fall + thresholds_.zero) settle();
    if (awaiting_presence_ && !previous_->continues && time > previous_->rise + kPresenceWindow) {
      conclude_presence(false);
    }
  }

  void finish() override {
    if (unsampled_) settle();
    awaiting_presence_ = false;
    close();
  }

  std::string position() const override {
    return awaiting_presence_ ? "the presence pulse" : protocol_->position();
  }

 private:
  void decode(const Pulse& pulse) override {
    if (protocol_ && protocol_->in_overdrive() && pulse.width() < thresholds_.reset) {
      return skip_overdrive(pulse);
    }
    note_bounce(pulse);
    if (unsampled_) return merge(pulse);
    if (pulse.width() < thresholds_.reset) {
      // What opens a recording may be the tail of a reset, or the presence pulse after it.
      if (pulse.cut) joined_ = pulse.rise;
      if (capture_ && !previous_ && pulse.fall <= joined_ + kPresenceWindow) return;
      if (pulse.role == Pulse::Role::Stray) return note_stray(pulse);
      if (pulse.role == Pulse::Role::Presence || is_after_reset(pulse)) return take_presence(pulse);
      if (pulse.starter == Party::Chip) return;
    }
    unsampled_ = pulse;
  }

  // The chip ignores a second fall before it has sampled the slot.
  void merge(const Pulse& pulse) {
    Pulse& slot = *unsampled_;
    if (pulse.starter == Party::Host) {
      warnings_.check({interval::kSlot, limits_.slot}, slot.fall, pulse.fall - slot.fall);
    } else if (pulse.starter == Party::Unknown) {
      note_glitch(kind::kBounceInSlot, pulse.fall,
                  std::min(pulse.rise - slot.rise, pulse.fall - slot.fall),
                  "the line bounces within a slot");
    }
    slot.chip_pulled = slot.chip_pulled || pulse.chip_pulled;
    if (pulse.fall - slot.rise <= kLongestBounce || pulse.rise >= slot.fall + thresholds_.zero) {
      slot.rise = pulse.rise;
    }
  }

  bool is_after_reset(const Pulse& pulse) const {
    return pulse.starter != Party::Host && previous_ && previous_->width() >= thresholds_.reset &&
           pulse.fall <= previous_->rise + kPresenceWindow;
  }

  void take_presence(const Pulse& pulse) {
    if (pulse.width() < kShortestPresence) {
      note_glitch(kind::kBounceAfterReset, pulse.fall, pulse.rise - last_rise_,
                  "the line bounces after a reset");
    } else if (awaiting_presence_) {
      check_device(interval::kPresenceDelay, limits_.presence_delay, previous_->rise,
                   pulse.fall - previous_->rise);
      check_device(interval::kPresence, limits_.presence_low, pulse.fall, pulse.width());
      transfer_->end = pulse.rise;
      annotator_.signal(pulse.fall, pulse.rise, "presence", Side::Chip);
      conclude_presence(true);
    }
  }

  void conclude_presence(bool present) {
    emit({Symbol::kPresence, previous_->rise, {}, present});
    awaiting_presence_ = false;
    present_ = present;
    if (present) return evidence_.answered.note(previous_->fall);
    note_unanswered(previous_->fall);
    annotator_.signal(previous_->rise, previous_->rise + limits_.reset_high.time, "no presence",
                      Side::Chip, true);
    transfer_->text += " (no presence)";
  }

  void settle() {
    const Pulse pulse = *std::exchange(unsampled_, std::nullopt);
    awaiting_presence_ = false;  // if it still was, the host did not wait for one
    check_spacing(pulse);
    if (pulse.width() >= thresholds_.reset) {
      take_reset(pulse);
    } else {
      take_slot(pulse);
    }
    check_power_on(pulse.fall);
    transfer_->end = pulse.rise;
    previous_ = pulse;
  }

  void check_spacing(const Pulse& pulse) {
    if (!previous_) return;
    const Duration high = pulse.fall - previous_->rise;
    if (previous_->width() >= thresholds_.reset) {
      if (pulse.starter != Party::Chip) {
        warnings_.check({interval::kResetRecovery, limits_.reset_high}, previous_->rise, high);
        judge_last_reset(pulse);
      }
      return;
    }
    if (pulse.width() < thresholds_.reset) note_gap(pulse.fall - previous_->fall);
    warnings_.check({interval::kSlot, limits_.slot}, previous_->fall, pulse.fall - previous_->fall);
    if (previous_->role == Pulse::Role::Merged) {
      evidence_.merged.note(previous_->fall);
      warnings_.add(kind::kMergedSlots.of(limits_.slot_recovery.symbol), previous_->fall,
                    "the line does not rise between two slots");
    } else {
      warnings_.check({interval::kSlotRecovery, limits_.slot_recovery}, previous_->rise, high);
    }
    if (flash_wait_) warnings_.check(*flash_wait_, previous_->rise, high);
    flash_wait_.reset();
  }

  // A host that waits after its resets, and goes straight on after this one, did not mean it so.
  void judge_last_reset(const Pulse& next) {
    const Pulse& low = *previous_;
    if (next.fall - low.rise + evidence_.slack >= limits_.reset_high.time) {
      waits_after_reset_ = true;
    } else if (waits_after_reset_ && slots_before_reset_ > 0 && next.width() < thresholds_.reset) {
      const bool left = slots_before_reset_ % 8 == 0 && low.width() > limits_.reset_low.most.time;
      (left ? evidence_.left_low : evidence_.stretched).note(low.fall, low.width());
    }
  }

  void take_reset(const Pulse& pulse) {
    slots_before_reset_ = slots_;
    ++evidence_.resets;
    close();
    if (!pulse.cut) {
      warnings_.check(interval::kReset, limits_.reset_low, pulse.fall, pulse.host_width());
    }
    const TimeRange present = presence_window(limits_);
    annotator_.signal(pulse.fall, pulse.rise, "reset", Side::Host);
    annotator_.window(Annotation::Row::SampleWindow, pulse.rise + present.least.time,
                      pulse.rise + present.most.time);
    emit({Symbol::kHostPulse, pulse.fall, pulse.width()});
    transfer_ = Transfer{.start = pulse.fall, .text = "reset"};
    protocol_.emplace(type_, *transfer_, warnings_, evidence_, search_, annotator_);
    awaiting_presence_ = true;
  }

  void take_slot(const Pulse& pulse) {
    const Duration low = pulse.host_width();
    const Party turn = protocol_ ? protocol_->turn() : Party::Unknown;
    const Party holder = capture_ ? infer_holder(pulse, turn) : Party::Host;
    judge(pulse, turn, holder);
    if (!protocol_) {
      if (!transfer_) transfer_ = Transfer{.start = pulse.fall};
      evidence_.before_first_reset = ++unattributed_["before the first reset"];
      transfer_->text = counted(evidence_.before_first_reset, "slot") + " before the first reset";
      return;
    }
    ++slots_;

    const bool bit =
        holder == Party::Host && !pulse.chip_pulled && pulse.width() < thresholds_.zero;
    if (turn == Party::Chip || (turn == Party::Unknown && (bit || holder == Party::Chip))) {
      emit({Symbol::kReadSlot, pulse.fall, bit ? low : usual_one_, bit, protocol_->address_read(),
            protocol_->in_data_crc()});
    } else {
      emit({Symbol::kHostPulse, pulse.fall, low});
      if (turn == Party::Unknown && (!is_hosts_zero(low) || is_chips_zero(low))) {
        ++unattributed_[fmt::format("either side's 0 outside the {}'s commands", type_.name)];
      }
    }
    annotate_slot(pulse, turn, bit);
    if (turn == Party::Chip && !capture_ && is_hosts_zero(low)) protocol_->lose_track();
    flash_wait_ = protocol_->take(bit);
    resolve_doubts(protocol_->turn() != Party::Chip && !protocol_->in_search());
    if (protocol_->in_overdrive()) {
      warnings_.add(
          kind::kOverdrive, pulse.rise,
          fmt::format("overdrive begins, which the {} lacks; nothing is decoded until a full reset",
                      type_.name));
    }
  }

  void annotate_slot(const Pulse& pulse, Party turn, bool bit) {
    const Side side = turn == Party::Host   ? Side::Host
                      : turn == Party::Chip ? Side::Chip
                                            : Side::Unknown;
    annotator_.bit(pulse.fall, std::max(pulse.rise, pulse.fall + limits_.slot.time), bit, side);
    if (turn != Party::Chip) return;
    // A capture does not show when the host lets go under a chip's 0.
    const Duration strobe = bit ? pulse.width() : pulse.host_low.value_or(usual_one_);
    annotator_.window(Annotation::Row::SampleWindow, pulse.fall + strobe,
                      pulse.fall + limits_.chip_zero.least.time);
  }

  // Who ends a low, going by the turn and by each side's usual low times. Unknown until a CRC
  // tells.
  Party infer_holder(const Pulse& pulse, Party turn) const {
    const Duration low = pulse.width();
    if (pulse.chip_pulled && low <= kChipZeroTo) return Party::Chip;
    if (turn == Party::Host || low < capture_->chip_zero_from) return Party::Host;
    // A device that has sent no presence pulse is not behind lows that are like the host's own.
    if (protocol_ && !present_ && low <= longest_one_ * 5 / 4) return Party::Host;
    if (turn == Party::Unknown) {
      const bool hosts =
          is_hosts_zero(low) || (low <= limits_.host_one.most.time + capture_->error &&
                                 is_near(low, usual_one_, usual_tolerance()));
      const bool short_of_hosts =
          usual_zero_ && low < std::min(*usual_zero_ * 7 / 8, limits_.host_zero.least.time);
      return !hosts && (low <= kChipZeroTo || short_of_hosts || is_chips_zero(low)) ? Party::Chip
                                                                                    : Party::Host;
    }
    return is_hosts_zero(low) && !protocol_->is_answered() ? Party::Unknown : holder_of_read(low);
  }

  Party holder_of_read(Duration low) const {
    const Duration usual = capture_->longest_chip_zero.value_or(limits_.host_zero.most.time);
    return low <= std::max(kChipZeroTo, usual * 9 / 8) + capture_->slack() ? Party::Chip
                                                                           : Party::Host;
  }

  Duration usual_tolerance() const { return 2us + (capture_ ? capture_->slack() : 0us); }

  bool is_hosts_zero(Duration low) const {
    return usual_zero_ && is_near(low, *usual_zero_, usual_tolerance());
  }

  bool is_chips_zero(Duration low) const {
    return capture_ && capture_->longest_chip_zero && evidence_.verified_bits > 0 &&
           is_near(low, *capture_->longest_chip_zero, usual_tolerance());
  }

  // Holds whoever ended the low to their own limits.
  void judge(const Pulse& pulse, Party turn, Party holder) {
    const Duration low = pulse.host_width();
    if (holder == Party::Unknown) {
      protocol_->doubt();
      return doubtful_.push_back(pulse);
    }
    if (turn == Party::Chip) evidence_.read_lows.note(pulse.fall, low);
    if (holder == Party::Chip) {
      if (turn == Party::Chip)
        check_device(interval::kDeviceZero, limits_.chip_zero, pulse.fall, low);
      return;
    }
    if (pulse.role == Pulse::Role::Merged) return;
    if (low >= kFailedResetFrom && !evidence_.other_speed) {
      warnings_.check(interval::kReset, limits_.reset_low, pulse.fall, low);
    } else if (turn == Party::Chip) {
      warnings_.check(interval::kReadStrobe, limits_.read_strobe, pulse.fall, low);
    } else if (low < thresholds_.zero) {
      warnings_.check(interval::kHostOne, limits_.host_one, pulse.fall, low);
    } else {
      warnings_.check(interval::kHostZero, limits_.host_zero, pulse.fall, low);
    }
    if (protocol_) learn_usual_lows(pulse.fall, low, turn);
  }

  void learn_usual_lows(Duration time, Duration low, Party turn) {
    if (turn == Party::Host || (turn == Party::Unknown && low > kForeignZeroTo)) {
      (low < thresholds_.zero ? evidence_.host_ones : evidence_.host_zeros).note(time, low);
    }
    if (low < thresholds_.zero) {
      if (turn != Party::Host) return;
      usual_one_ = std::min(low, limits_.host_one.most.time);
      longest_one_ = std::max(longest_one_, low);
    } else if (turn == Party::Host) {
      if (!usual_zero_ || low <= limits_.host_zero.most.time) usual_zero_ = low;
    } else if (turn == Party::Chip && low > kChipZeroTo &&
               (protocol_->is_answered() || !is_hosts_zero(low))) {
      evidence_.stretched.note(time, low);
    }
  }

  // Lows in the chip's turn that are just like the host's 0 are the chip's if it proves to answer.
  void resolve_doubts(bool turn_is_over) {
    if (!protocol_->is_answered() && !turn_is_over) return;
    for (const Pulse& pulse : std::exchange(doubtful_, {})) {
      if (protocol_->is_answered()) {
        judge(pulse, Party::Chip, holder_of_read(pulse.width()));
      } else {
        warnings_.check(interval::kReadStrobe, limits_.read_strobe, pulse.fall, pulse.width());
      }
    }
  }

  void skip_overdrive(const Pulse& pulse) {
    ++overdrive_pulses_;
    ++unattributed_["in overdrive"];
    transfer_->end = pulse.rise;
  }

  void judge_transfer(const SdqProtocol& protocol) {
    const unsigned odd = protocol.odd_slots();
    const bool cut = left_ && (odd == 0 || is_cut_off(previous_->fall));
    const bool unfinished = odd > 0 || protocol.is_unfinished();
    if (!protocol.flaw().empty()) {
      note_undecoded(kind::kGarbled, fmt::format("a transfer has {}", protocol.flaw()));
    }
    if (unfinished && !cut) {
      note_undecoded(kind::kLeftOver, odd > 0 ? fmt::format("a transfer ends with {} left over",
                                                            counted(odd, "slot"))
                                              : "a transfer ends within an ID or an address");
    }
    const bool lone_reset = slots_ == 0 && !evidence_.answered && !evidence_.unanswered;
    if (!lone_reset && (!unfinished || !cut)) ++evidence_.whole;
    evidence_.ends_in_byte = cut && odd > 0;

    // With neither a presence pulse nor a ROM command, nothing says that these are slots.
    if (evidence_.answered || evidence_.rom_commands || slots_ == 0) {
      evidence_.explained += (present_ ? 2 : 1) + slots_ + overdrive_pulses_ - (cut ? 0 : odd);
    }
  }

  void close() {
    if (protocol_) {
      resolve_doubts(true);
      protocol_->finish();
      judge_transfer(*protocol_);
    }
    slots_ = 0;
    present_ = false;
    if (overdrive_pulses_ > 0) {
      transfer_->text +=
          ", then " + counted(std::exchange(overdrive_pulses_, 0), "pulse") + " in overdrive";
    }
    const std::size_t gist = protocol_ ? protocol_->gist() : 0;
    protocol_.reset();
    end_transfer(gist);
  }

  const SdqTiming& limits_;
  std::optional<Pulse> unsampled_;  // until its sample point has passed
  std::optional<Pulse> previous_;   // the last slot or reset
  bool awaiting_presence_ = false, present_ = false, waits_after_reset_ = false;
  std::uint64_t slots_ = 0, slots_before_reset_ = 0;  // of this transfer, and of the last
  RomSearch search_{evidence_};
  std::optional<SdqProtocol> protocol_;
  std::optional<Wait> flash_wait_;
  Duration usual_one_ = 6us, longest_one_{};  // of the host
  std::optional<Duration> usual_zero_;
  std::vector<Pulse> doubtful_;
  std::uint64_t overdrive_pulses_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> make_sdq_decoder(const ChipType& type) {
  return std::make_unique<SdqDecoder>(type);
}

}  // namespace bqemu::monitor
