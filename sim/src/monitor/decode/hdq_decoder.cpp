#include <fmt/format.h>

#include <utility>

#include "bqemu/bq2019.hpp"
#include "monitor/decode/decoder.hpp"
#include "monitor/decode/hdq_limits.hpp"
#include "text/hex.hpp"

namespace bqemu::monitor {
namespace {

using namespace std::chrono_literals;

constexpr Duration kHdqZeroFrom = shortest_zero(Bus::Hdq);

// A part that is set to answer at a limit does so up to two ticks of its timebase later.
constexpr Duration kResponseLag = 2us;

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
      : Decoder(type), limits_(type.name == "bq2016" ? hdq::kBq2016 : hdq::kBq2019) {}

  void idle_until(Duration time) override {
    if (stage_ == Stage::Answer && !continues_ && time - last_fall_ >= kAnswerOver) {
      abandon(last_fall_ + kAnswerOver);
    }
  }

  void finish() override {
    abandon(last_fall_);
    judge_last_break();
  }

  std::string position() const override {
    return fmt::format("bit {} of {}", 8 * transfer_->data.size() + bits_, name());
  }

 private:
  enum class Stage { OutOfStep, Command, Data, Answer };

  struct Since {
    Limit limit;
    Duration time;
  };

  struct Interruption {
    Pulse pulse;
    unsigned bits_before;
  };

  void decode(const Pulse& pulse) override {
    note_bounce(pulse);
    if (pulse.width() >= shortest_reset() && pulse.role != Pulse::Role::Answer) {
      take_break(pulse);
    } else if (pulse.role == Pulse::Role::Stray) {
      return note_stray(pulse);
    } else if (pulse.role == Pulse::Role::OutOfStep) {
      skip(pulse);
    } else {
      take_bit(pulse);
    }
    last_fall_ = pulse.fall;
    continues_ = pulse.continues;
  }

  void skip(const Pulse& pulse) {
    if (!transfer_) transfer_ = Transfer{.start = pulse.fall};
    stage_ = Stage::OutOfStep;
    transfer_->end = pulse.rise;
    const std::uint64_t skipped = ++unattributed_["out of step at the start"];
    transfer_->text = counted(skipped, "bit") + " out of step";
  }

  void take_bit(const Pulse& pulse) {
    const bool gave_up = stage_ == Stage::Answer && capture_ && pulse.starter == Party::Host &&
                         pulse.fall - last_fall_ >= kAnswerLate;
    if (gave_up || stage_ == Stage::OutOfStep) abandon(pulse.fall);
    ++bits_since_break_;
    if (stage_ == Stage::Answer) {
      take_answer(pulse);
    } else if (pulse.starter != Party::Chip) {
      take_host_bit(pulse);
    }
  }

  void take_break(const Pulse& pulse) {
    const bool in_hosts_turn = stage_ == Stage::Command || stage_ == Stage::Data;
    judge_last_break();
    if (in_hosts_turn && transfer_) mid_transfer_break_ = {pulse, bits_};
    bits_since_break_ = 0;

    abandon(pulse.fall);
    check_spacing(pulse);
    if (!pulse.cut) warnings_.check(hdq::kBreak, pulse.fall, pulse.host_width());
    spacing_ = {hdq::kBreakRecovery, pulse.rise};
    emit({Symbol::kHostPulse, pulse.fall, pulse.width()});
    transfer_ = Transfer{.start = pulse.fall, .end = pulse.rise};
  }

  // A break that leaves whole bytes only when it is counted as a bit was meant as one.
  void judge_last_break() {
    const std::optional<Interruption> last = std::exchange(mid_transfer_break_, std::nullopt);
    if (last && (last->bits_before + 1 + bits_since_break_) % 8 == 0) {
      evidence_.stretched.note(last->pulse.fall, last->pulse.width());
    }
  }

  void take_host_bit(const Pulse& pulse) {
    const Duration low = pulse.host_width();
    const bool bit = low < kHdqZeroFrom;
    check_spacing(pulse);
    warnings_.check(bit ? limits_.host_one : limits_.host_zero, pulse.fall, low);
    evidence_.host_lows.note(pulse.fall, low);
    spacing_ = {hdq::kHostCycle, pulse.fall};
    emit({Symbol::kHostPulse, pulse.fall, low});

    if (stage_ == Stage::Command && bits_ == 0) {
      if (!transfer_) transfer_ = Transfer{.start = pulse.fall};
      command_start_ = pulse.fall;
      last_text_.clear();
    }
    const std::optional<std::uint8_t> byte = shift_in(pulse, bit);
    if (!byte) return;
    if (stage_ == Stage::Command) return begin_access(*byte);
    if (transfer_->data.empty()) {
      warnings_.check_write(transfer_->start, *transfer_->address, *byte);
      const std::optional<Limit> wait = name() == "FCMD" ? fcmd_wait(*byte) : std::nullopt;
      if (wait) flash_busy_ = {*wait, pulse.fall};
    }
    take_data(pulse, *byte);
  }

  void take_answer(const Pulse& pulse) {
    spacing_.reset();
    if (pulse.starter == Party::Host) {
      return warnings_.add("bus fight", pulse.fall, "the host sends while an answer is due");
    }
    const bool bit = pulse.width() < kHdqZeroFrom;
    if (bits_ == 0 && transfer_->data.empty()) {
      evidence_.answered.note(pulse.fall);
      check_response(pulse.fall - last_fall_);
    } else {
      check_device(limits_.chip_cycle, last_fall_, pulse.fall - last_fall_);
    }
    check_device(bit ? limits_.chip_one : limits_.chip_zero, pulse.fall, pulse.width());
    emit({Symbol::kAnswerBit, pulse.fall, {}, bit});
    if (const std::optional<std::uint8_t> byte = shift_in(pulse, bit)) take_data(pulse, *byte);
  }

  void check_response(Duration response) {
    if (!capture_) return;
    const auto meets = [&](Duration meant) {
      return is_near(response, meant + kResponseLag / 2, kResponseLag / 2 + capture_->slack());
    };
    if (meets(limits_.response.most.bound) || meets(capture_->expected_response)) return;
    check_device(limits_.response, last_fall_, response);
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

  void take_data(const Pulse& last, std::uint8_t byte) {
    Bytes& data = transfer_->data;
    data.push_back(byte);
    if (last.continues) return evidence_.wide.note(transfer_->start);
    transfer_->text += fmt::format("{} 0x{:0{}X}", stage_ == Stage::Answer ? " =" : "",
                                   little_endian(data), 2 * data.size());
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
      evidence_.unanswered.note(transfer_->start);
      transfer_->text += " (no answer)";
    } else if (stage_ != Stage::OutOfStep) {
      transfer_->text += fmt::format(" (ends after {})", counted(bits_, "bit"));
    }
    stage_ = Stage::Command;
    bits_ = 0;
    end_transfer();
  }

  std::string name() const { return type_.name_of(*transfer_->address); }

  const hdq::Limits& limits_;
  Stage stage_ = Stage::Command;
  std::uint8_t byte_ = 0;
  unsigned bits_ = 0;
  Duration last_fall_{}, command_start_{};
  std::optional<Since> spacing_;     // what the host's next pulse must wait for
  std::optional<Since> flash_busy_;  // and its next command
  bool continues_ = false;           // of the last pulse
  std::optional<Interruption> mid_transfer_break_;
  std::uint64_t bits_since_break_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> make_hdq_decoder(const ChipType& type) {
  return std::make_unique<HdqDecoder>(type);
}

}  // namespace bqemu::monitor
