#include <fmt/core.h>

#include <deque>
#include <utility>

#include "bqemu/bq2019.hpp"
#include "monitor/decoder.hpp"

namespace bqemu::monitor {
namespace {

using namespace std::chrono_literals;

// The RTL's thresholds.
constexpr Duration kHdqZeroFrom = 70us, kBreakFrom = 170us;

// After the last fall, an answer's next bit is late; and it is so late that none will come.
constexpr Duration kAnswerLate = 350us, kAnswerOver = 700us;

// In a recording without breaks, a pause this long lies between two transfers.
constexpr Duration kTransferGap = 1ms;
constexpr std::size_t kTransferBits = 16, kMostHeldPulses = 256 * kTransferBits;

constexpr Limit kBreak{"t(B)", "the break", Limit::kMinimum, 190us};
constexpr Limit kBreakRecovery{"t(BR)", "the high time after a break", Limit::kMinimum, 40us};
constexpr Limit kHostCycle{"t(CYCH)", "the host's bit cycle", Limit::kMinimum, 190us};

struct BitLimits {
  Limit one_min, one_max, zero_min, zero_max;
};

constexpr std::string_view kHdqOne = "the host's 1", kHdqZero = "the host's 0";
constexpr BitLimits kBq2019Bits{{"t(HW1)", kHdqOne, Limit::kMinimum, 32us},
                                {"t(HW1)", kHdqOne, Limit::kMaximum, 50us},
                                {"t(HW0)", kHdqZero, Limit::kMinimum, 100us},
                                {"t(HW0)", kHdqZero, Limit::kMaximum, 145us}};
constexpr BitLimits kBq2016Bits{{"t(STRH)", kHdqOne, Limit::kMinimum, 5ns},
                                {"t(DSU)", kHdqOne, Limit::kMaximum, 50us},
                                {"t(DH)", kHdqZero, Limit::kMinimum, 90us},
                                {"t(SSU)", kHdqZero, Limit::kMaximum, 145us}};

std::optional<Limit> fcmd_wait(std::uint8_t code) {
  const auto wait = [](std::string_view subject, Duration time) {
    return Limit{"flash wait", subject, Limit::kMinimum, time};
  };
  using Command = Bq2019::Command;
  switch (static_cast<Command>(code)) {
    case Command::ProgramByte: return wait("the wait after programming a byte", 90us);
    case Command::RamToFlash: return wait("the wait after copying RAM to flash", 1520us);
    case Command::ErasePage0:
    case Command::ErasePage1:
    case Command::ErasePage2:
    case Command::EraseOffset: return wait("the wait after an erase", 1520us);
    default: return std::nullopt;
  }
}

class HdqDecoder final : public Decoder {
 public:
  explicit HdqDecoder(const ChipType& type)
      : Decoder(type), limits_(type.name == "bq2016" ? kBq2016Bits : kBq2019Bits) {}

  void join(Duration time) override {
    stage_ = Stage::Joining;
    last_fall_ = time;
  }

  void idle_until(Duration time) override {
    if (stage_ == Stage::Joining && time - last_fall_ >= kTransferGap) release_held(true);
    if (stage_ == Stage::Answer && time - last_fall_ >= kAnswerOver) {
      abandon(last_fall_ + kAnswerOver);
    }
  }

  void finish() override {
    if (stage_ == Stage::Joining) release_held(false);
    abandon(last_fall_);
  }

  std::string position() const override { return fmt::format("bit {} of {}", bits_, name()); }
  Duration shortest_reset() const override { return kBreakFrom; }

 private:
  enum class Stage { Joining, Command, Data, Answer };

  struct Since {
    Limit limit;
    Duration time;
  };

  void decode(const Pulse& pulse) override {
    if (pulse.width() >= kBreakFrom) {
      take_break(pulse);
    } else if (stage_ == Stage::Joining) {
      hold(pulse);
    } else if (stage_ == Stage::Answer) {
      take_answer(pulse);
    } else if (pulse.starter != Party::Chip) {
      take_host_bit(pulse);
    }
    last_fall_ = pulse.fall;
  }

  void hold(const Pulse& pulse) {
    if (pulse.cut) return;
    if (!transfer_) transfer_ = Transfer{.start = pulse.fall};
    transfer_->end = pulse.rise;
    held_.push_back(pulse);
    if (held_.size() > kMostHeldPulses) skip_held(kTransferBits);
  }

  void skip_held(std::size_t pulses) {
    if (pulses == 0) return;
    transfer_->end = held_[pulses - 1].rise;
    held_.erase(held_.begin(), held_.begin() + static_cast<std::ptrdiff_t>(pulses));
    skipped_ += pulses;
    transfer_->text = counted(skipped_, "bit") + " out of step";
  }

  // Pulses that end with a transfer can be counted off backwards into whole ones.
  void release_held(bool ends_with_transfer) {
    skip_held(ends_with_transfer ? held_.size() % kTransferBits : held_.size());
    if (skipped_ == 0) transfer_.reset();
    end_transfer();
    stage_ = Stage::Command;
    for (const Pulse& pulse : std::exchange(held_, {})) take(pulse);
  }

  void take_break(const Pulse& pulse) {
    if (stage_ == Stage::Joining) release_held(true);
    abandon(pulse.fall);
    check_spacing(pulse);
    if (!pulse.cut) warnings_.check(kBreak, pulse.fall, pulse.host_width());
    spacing_ = {kBreakRecovery, pulse.rise};
    emit({Symbol::kHostPulse, pulse.fall, pulse.width()});
    transfer_ = Transfer{.start = pulse.fall, .end = pulse.rise};
  }

  void take_host_bit(const Pulse& pulse) {
    const Duration low = pulse.host_width();
    const bool bit = low < kHdqZeroFrom;
    check_spacing(pulse);
    warnings_.check(bit ? limits_.one_min : limits_.zero_min, pulse.fall, low);
    warnings_.check(bit ? limits_.one_max : limits_.zero_max, pulse.fall, low);
    spacing_ = {kHostCycle, pulse.fall};
    emit({Symbol::kHostPulse, pulse.fall, low});

    if (stage_ == Stage::Command && bits_ == 0) {
      if (!transfer_) transfer_ = Transfer{.start = pulse.fall};
      command_start_ = pulse.fall;
      last_text_.clear();
    }
    const std::optional<std::uint8_t> byte = shift_in(pulse, bit);
    if (!byte) return;
    if (stage_ == Stage::Command) return begin_access(*byte);
    warnings_.check_write(transfer_->start, *transfer_->address, *byte);
    if (name() == "FCMD") {
      if (const std::optional<Limit> wait = fcmd_wait(*byte)) flash_busy_ = {*wait, pulse.fall};
    }
    end_access(*byte);
  }

  void take_answer(const Pulse& pulse) {
    spacing_.reset();
    if (pulse.starter == Party::Host) {
      return warnings_.add("bus fight", pulse.fall, "the host sends while an answer is due");
    }
    const bool bit = pulse.width() < kHdqZeroFrom;
    emit({Symbol::kAnswerBit, pulse.fall, {}, bit});
    if (const std::optional<std::uint8_t> byte = shift_in(pulse, bit)) end_access(*byte);
  }

  void check_spacing(const Pulse& pulse) {
    if (spacing_) warnings_.check(spacing_->limit, spacing_->time, pulse.fall - spacing_->time);
  }

  std::optional<std::uint8_t> shift_in(const Pulse& pulse, bool bit) {
    transfer_->end = pulse.rise;
    byte_ = static_cast<std::uint8_t>(byte_ >> 1 | (bit ? 0x80 : 0));
    bits_ = (bits_ + 1) % 8;
    return bits_ == 0 ? std::optional(byte_) : std::nullopt;
  }

  void begin_access(std::uint8_t command) {
    const bool write = command >= 0x80;
    stage_ = write ? Stage::Data : Stage::Answer;
    transfer_->kind = write ? Transfer::Kind::Write : Transfer::Kind::Read;
    transfer_->address = command & 0x7F;
    transfer_->text = (write ? "write " : "read ") + name();

    // Polling FCMD is the other way to wait.
    if (flash_busy_ && (write || name() != "FCMD")) {
      warnings_.check(flash_busy_->limit, flash_busy_->time, command_start_ - flash_busy_->time);
      flash_busy_.reset();
    }
  }

  void end_access(std::uint8_t byte) {
    transfer_->data = {byte};
    transfer_->text += fmt::format("{} 0x{:02X}", stage_ == Stage::Answer ? " =" : "", byte);
    stage_ = Stage::Command;
    end_transfer();
  }

  // Ends an unfinished transfer, to which nothing was added until `time`.
  void abandon(Duration time) {
    if (!transfer_) return;
    const bool silent = stage_ == Stage::Answer && time - last_fall_ >= kAnswerLate;
    if (silent) emit({Symbol::kSilence, time});
    if (stage_ == Stage::Command) {
      transfer_->text = bits_ == 0 ? "break" : counted(bits_, "bit") + " of a command";
    } else if (silent && bits_ == 0) {
      transfer_->text += " (no answer)";
    } else {
      transfer_->text += fmt::format(" (ends after {})", counted(bits_, "bit"));
    }
    stage_ = Stage::Command;
    bits_ = 0;
    end_transfer();
  }

  std::string name() const { return type_.name_of(*transfer_->address); }

  const BitLimits& limits_;
  Stage stage_ = Stage::Command;
  std::uint8_t byte_ = 0;
  unsigned bits_ = 0;
  Duration last_fall_{}, command_start_{};
  std::optional<Since> spacing_;     // what the host's next pulse must wait for
  std::optional<Since> flash_busy_;  // and its next command
  std::deque<Pulse> held_;           // while joining
  std::uint64_t skipped_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> make_hdq_decoder(const ChipType& type) {
  return std::make_unique<HdqDecoder>(type);
}

}  // namespace bqemu::monitor
