#include <utility>

#include "monitor/decoder.hpp"
#include "monitor/sdq_protocol.hpp"

namespace bqemu::monitor {
namespace {

using namespace std::chrono_literals;

// The RTL's thresholds.
constexpr Duration kSamplePoint = 30us, kResetFrom = 400us;

// In a capture a chip's 0 is known only by its length: past any 1, and short of a host's 0.
constexpr Duration kChipZeroFrom = 18us, kChipZeroTo = 45us;

// A 0 this long was meant as a reset.
constexpr Duration kFailedResetFrom = 240us;

// t(PDH) is at most 60 us.
constexpr Duration kPresenceWindow = 75us;

// A high this short within a slot is a bounce in one pulse, and not the gap between two.
constexpr Duration kLongestBounce = 3us;

constexpr Limit kOneMin{"t(LOW1)", "the host's 1", Limit::kMinimum, 1us};
constexpr Limit kOneMax{"t(LOW1)", "the host's 1", Limit::kMaximum, 15us};
constexpr Limit kZeroMin{"t(LOW0)", "the host's 0", Limit::kMinimum, 60us};
constexpr Limit kZeroMax{"t(LOW0)", "the host's 0", Limit::kMaximum, 120us};
constexpr Limit kStrobeMin{"t(LOWR)", "the host's pulse in a read slot", Limit::kMinimum, 1us};
constexpr Limit kStrobeMax{"t(LOWR)", "the host's pulse in a read slot", Limit::kMaximum, 15us};
constexpr Limit kSlot{"t(SLOT)", "the slot", Limit::kMinimum, 60us};
constexpr Limit kSlotRecovery{"t(REC)", "the high time after a slot", Limit::kMinimum, 1us};
constexpr Limit kResetMin{"t(RSTL)", "the reset", Limit::kMinimum, 480us};
constexpr Limit kResetMax{"t(RSTL)", "the reset", Limit::kMaximum, 960us};
constexpr Limit kResetHigh{"t(RSTH)", "the high time after a reset", Limit::kMinimum, 300us};

class SdqDecoder final : public Decoder {
 public:
  using Decoder::Decoder;

  void join(Duration time) override { joined_ = time; }

  void idle_until(Duration time) override {
    if (unsampled_ && time >= unsampled_->fall + kSamplePoint) settle();
    if (awaiting_presence_ && time > previous_->rise + kPresenceWindow) conclude_presence(false);
  }

  void finish() override {
    if (unsampled_) settle();
    awaiting_presence_ = false;
    close();
  }

  std::string position() const override {
    return awaiting_presence_ ? "the presence pulse" : protocol_->position();
  }

  Duration shortest_reset() const override { return kResetFrom; }

 private:
  void decode(const Pulse& pulse) override {
    if (unsampled_) return merge(pulse);
    if (pulse.width() < kResetFrom) {
      // What opens a recording may be the tail of a reset, or the presence pulse after it.
      if (pulse.cut) joined_ = pulse.rise;
      if (joined_ && pulse.fall <= *joined_ + kPresenceWindow) return;
      if (is_after_reset(pulse)) return take_presence(pulse);
      if (pulse.starter == Party::Chip) return;
    }
    unsampled_ = pulse;
  }

  // The chip ignores a second fall before it has sampled the slot.
  void merge(const Pulse& pulse) {
    Pulse& slot = *unsampled_;
    if (pulse.starter == Party::Host) {
      warnings_.check(kSlot, slot.fall, pulse.fall - slot.fall);
    } else if (pulse.starter == Party::Unknown) {
      warnings_.add("glitch", pulse.fall, "the line bounces within a slot");
    }
    slot.chip_pulled = slot.chip_pulled || pulse.chip_pulled;
    if (pulse.fall - slot.rise <= kLongestBounce || pulse.rise >= slot.fall + kSamplePoint) {
      slot.rise = pulse.rise;
    }
  }

  bool is_after_reset(const Pulse& pulse) const {
    return pulse.starter != Party::Host && previous_ && previous_->width() >= kResetFrom &&
           pulse.fall <= previous_->rise + kPresenceWindow;
  }

  void take_presence(const Pulse& pulse) {
    if (pulse.width() < kChipZeroFrom) {
      warnings_.add("glitch", pulse.fall, "the line bounces after a reset");
    } else if (awaiting_presence_) {
      transfer_->end = pulse.rise;
      conclude_presence(true);
    }
  }

  void conclude_presence(bool present) {
    emit({Symbol::kPresence, previous_->rise, {}, present});
    awaiting_presence_ = false;
    if (!present) transfer_->text += " (no presence)";
  }

  void settle() {
    const Pulse pulse = *std::exchange(unsampled_, std::nullopt);
    awaiting_presence_ = false;  // if it still was, the host did not wait for one
    check_spacing(pulse);
    if (pulse.width() >= kResetFrom) {
      take_reset(pulse);
    } else {
      take_slot(pulse);
    }
    transfer_->end = pulse.rise;
    previous_ = pulse;
  }

  void check_spacing(const Pulse& pulse) {
    if (!previous_) return;
    const Duration high = pulse.fall - previous_->rise;
    if (previous_->width() >= kResetFrom) {
      if (pulse.starter != Party::Chip) warnings_.check(kResetHigh, previous_->rise, high);
      return;
    }
    warnings_.check(kSlot, previous_->fall, pulse.fall - previous_->fall);
    warnings_.check(kSlotRecovery, previous_->rise, high);
    if (flash_wait_) warnings_.check(*flash_wait_, previous_->rise, high);
    flash_wait_.reset();
  }

  void take_reset(const Pulse& pulse) {
    close();
    if (!pulse.cut) {
      warnings_.check(kResetMin, pulse.fall, pulse.host_width());
      warnings_.check(kResetMax, pulse.fall, pulse.host_width());
    }
    emit({Symbol::kHostPulse, pulse.fall, pulse.width()});
    transfer_ = Transfer{.start = pulse.fall, .text = "reset"};
    protocol_.emplace(type_, *transfer_, warnings_);
    awaiting_presence_ = true;
  }

  void take_slot(const Pulse& pulse) {
    const Party turn = protocol_ ? protocol_->turn() : Party::Unknown;
    const Duration low = pulse.host_width();
    const bool chip_hides_host = pulse.starter == Party::Unknown && turn != Party::Host &&
                                 low >= kChipZeroFrom && low <= kChipZeroTo;
    if (!chip_hides_host) check_low_time(pulse.fall, low, turn);
    if (low < kChipZeroFrom) usual_strobe_ = low;
    const bool bit = !chip_hides_host && !pulse.chip_pulled && pulse.width() < kSamplePoint;

    if (!protocol_) {
      if (!transfer_) transfer_ = Transfer{.start = pulse.fall};
      transfer_->text = counted(++slots_without_reset_, "slot") + " before the first reset";
      return;
    }
    if (turn != Party::Host && low <= kChipZeroTo) {
      emit({Symbol::kReadSlot, pulse.fall, chip_hides_host ? usual_strobe_ : low, bit});
    } else {
      emit({Symbol::kHostPulse, pulse.fall, low});
      if (turn == Party::Chip) protocol_->lose_track();
    }
    flash_wait_ = protocol_->take(bit);
  }

  void check_low_time(Duration time, Duration low, Party turn) {
    const auto within = [&](const Limit& least, const Limit& most) {
      warnings_.check(least, time, low);
      warnings_.check(most, time, low);
    };
    if (low >= kFailedResetFrom) return within(kResetMin, kResetMax);
    if (turn == Party::Chip) return within(kStrobeMin, kStrobeMax);
    if (low < kSamplePoint) return within(kOneMin, kOneMax);
    within(kZeroMin, kZeroMax);
  }

  void close() {
    if (protocol_) protocol_->finish();
    protocol_.reset();
    slots_without_reset_ = 0;
    end_transfer();
  }

  std::optional<Duration> joined_;
  std::optional<Pulse> unsampled_;  // until its sample point has passed
  std::optional<Pulse> previous_;   // the last slot or reset
  bool awaiting_presence_ = false;
  std::optional<SdqProtocol> protocol_;
  std::optional<Limit> flash_wait_;
  Duration usual_strobe_ = 6us;
  std::uint64_t slots_without_reset_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> make_sdq_decoder(const ChipType& type) {
  return std::make_unique<SdqDecoder>(type);
}

}  // namespace bqemu::monitor
