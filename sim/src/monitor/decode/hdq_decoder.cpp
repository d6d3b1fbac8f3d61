#include <fmt/format.h>

#include <utility>

#include "monitor/decode/decoder.hpp"
#include "monitor/decode/sample_window.hpp"
#include "text/hex.hpp"

namespace bqemu::monitor {
namespace {

using namespace std::chrono_literals;
using Side = Annotation::Side;

// A part that is set to answer at a limit does so up to two ticks of its timebase later.
constexpr Duration kResponseLag = 2us;

class HdqDecoder final : public Decoder {
 public:
  explicit HdqDecoder(const ChipType& type) : Decoder(type), limits_(type.hdq) {}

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
    Wait wait;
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
    // Whoever sent it, no bit may be shorter than the host's.
    const Duration cycle = pulse.fall - last_fall_;
    if (stage_ == Stage::OutOfStep && cycle + evidence_.slack < limits_.host_cycle.time)
      warnings_.check({interval::kHostCycle, limits_.host_cycle}, last_fall_, cycle);
    stage_ = Stage::OutOfStep;
    transfer_->end = pulse.rise;
    const std::uint64_t skipped = ++unattributed_["out of step at the start"];
    transfer_->text = counted(skipped, "bit") + " out of step";
    const Duration low = pulse.width(), slack = evidence_.slack;
    const bool is_zero =
        low + slack >= limits_.chip_zero.least.time && low - slack <= limits_.chip_zero.most.time;
    if (is_zero || low - slack <= limits_.chip_one.most.time) {
      ++evidence_.explained;
    } else {
      note_undecoded(kind::kGarbled,
                     fmt::format("a low of {} is neither side's bit", to_string(low)));
    }
  }

  void take_bit(const Pulse& pulse) {
    const bool gave_up = stage_ == Stage::Answer && capture_ && pulse.starter == Party::Host &&
                         pulse.fall - last_fall_ >= kAnswerLate;
    const bool is_open = stage_ != Stage::Command || bits_ > 0;
    if (gave_up || (is_open && pulse.role == Pulse::Role::Command)) abandon(pulse.fall);
    ++bits_since_break_;
    if (stage_ == Stage::Answer) {
      take_answer(pulse);
    } else if (pulse.starter != Party::Chip) {
      take_host_bit(pulse);
    }
  }

  void take_break(const Pulse& pulse) {
    const bool in_hosts_turn = stage_ == Stage::Command || stage_ == Stage::Data;
    ++evidence_.resets;
    judge_last_break();
    if (in_hosts_turn && transfer_) mid_transfer_break_ = {pulse, bits_};
    bits_since_break_ = 0;

    abandon(pulse.fall);
    check_spacing(pulse);
    check_power_on(pulse.fall);
    if (!pulse.cut)
      warnings_.check({interval::kBreak, limits_.break_low}, pulse.fall, pulse.host_width());
    spacing_ = {{interval::kBreakRecovery, limits_.break_recovery}, pulse.rise};
    annotator_.signal(pulse.fall, pulse.rise, "break", Side::Host);
    emit({Symbol::kHostPulse, pulse.fall, pulse.width()});
    transfer_ = Transfer{.start = pulse.fall, .end = pulse.rise};
    pulses_ = 1;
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
    const bool bit = low < thresholds_.zero;
    check_spacing(pulse);
    check_power_on(pulse.fall);
    warnings_.check(bit ? interval::kHostOne : interval::kHostZero,
                    bit ? limits_.host_one : limits_.host_zero, pulse.fall, low);
    (bit ? evidence_.host_ones : evidence_.host_zeros).note(pulse.fall, low);
    spacing_ = {{interval::kHostCycle, limits_.host_cycle}, pulse.fall};
    emit({Symbol::kHostPulse, pulse.fall, low});

    if (stage_ == Stage::Command && bits_ == 0) {
      if (!transfer_) transfer_ = Transfer{.start = pulse.fall};
      command_start_ = pulse.fall;
      last_text_.clear();
    } else {
      note_gap(pulse.fall - last_fall_);
    }
    const std::optional<std::uint8_t> byte = shift_in(pulse, bit, Side::Host);
    if (!byte) return;
    if (stage_ == Stage::Command) return begin_access(pulse, *byte);
    if (transfer_->data.empty()) {
      warnings_.check_write(transfer_->start, *transfer_->address, *byte);
      const FlashCommand* command = name() == "FCMD" ? type_.flash_command(*byte) : nullptr;
      if (command != nullptr) flash_busy_ = {wait_after(*command), pulse.fall};
    }
    take_data(pulse, *byte);
  }

  void take_answer(const Pulse& pulse) {
    spacing_.reset();
    if (pulse.starter == Party::Host) {
      return warnings_.add(kind::kSendsDuringAnswer, pulse.fall,
                           "the host sends while an answer is due");
    }
    const bool bit = pulse.width() < thresholds_.zero;
    if (bits_ == 0 && transfer_->data.empty()) {
      evidence_.answered.note(pulse.fall);
      check_response(pulse.fall - last_fall_);
    } else {
      check_device(interval::kDeviceCycle, limits_.chip_cycle, last_fall_, pulse.fall - last_fall_);
    }
    check_device(bit ? interval::kDeviceOne : interval::kDeviceZero,
                 bit ? limits_.chip_one : limits_.chip_zero, pulse.fall, pulse.width());
    emit({Symbol::kAnswerBit, pulse.fall, {}, bit, transfer_->address});
    const TimeRange valid = bit_window(limits_);
    annotator_.window(Annotation::Row::SampleWindow, pulse.fall + valid.least.time,
                      pulse.fall + valid.most.time);
    if (bits_ < 7) {
      annotator_.window(Annotation::Row::ListenWindow, pulse.fall + limits_.chip_cycle.least.time,
                        pulse.fall + limits_.chip_cycle.most.time);
    }
    if (const auto byte = shift_in(pulse, bit, Side::Chip)) take_data(pulse, *byte);
  }

  void check_response(Duration response) {
    if (!capture_) return;
    const auto meets = [&](Duration meant) {
      return is_near(response, meant + kResponseLag / 2, kResponseLag / 2 + capture_->slack());
    };
    if (meets(limits_.response.most.time) || meets(capture_->expected_response)) return;
    check_device(interval::kResponse, limits_.response, last_fall_, response);
  }

  void check_spacing(const Pulse& pulse) {
    if (spacing_) warnings_.check(spacing_->wait, spacing_->time, pulse.fall - spacing_->time);
  }

  std::optional<std::uint8_t> shift_in(const Pulse& pulse, bool bit, Side side) {
    annotator_.bit(pulse.fall, pulse.fall + limits_.host_cycle.time, bit, side);
    transfer_->end = pulse.rise;
    ++pulses_;
    byte_ = static_cast<std::uint8_t>(byte_ >> 1 | (bit ? 0x80 : 0));
    bits_ = (bits_ + 1) % 8;
    return bits_ == 0 ? std::optional(byte_) : std::nullopt;
  }

  void begin_access(const Pulse& last, std::uint8_t command) {
    const bool write = command >= 0x80;
    stage_ = write ? Stage::Data : Stage::Answer;
    transfer_->kind = write ? Transfer::Kind::Write : Transfer::Kind::Read;
    transfer_->address = command & 0x7F;
    transfer_->text = (write ? "write " : "read ") + name();
    annotator_.byte(command, {"command", transfer_->text});
    if (!write) {
      annotator_.window(Annotation::Row::ListenWindow, last.fall + limits_.listen.least.time,
                        last.fall + limits_.listen.most.time);
    }

    // Polling FCMD is the other way to wait.
    if (flash_busy_ && (write || name() != "FCMD")) {
      warnings_.check(flash_busy_->wait, flash_busy_->time, command_start_ - flash_busy_->time);
      flash_busy_.reset();
    }
  }

  void take_data(const Pulse& last, std::uint8_t byte) {
    Bytes& data = transfer_->data;
    data.push_back(byte);
    annotator_.byte(byte, {kDataRole, last.continues ? "" : name()});
    if (last.continues) return evidence_.wide.note(transfer_->start);
    transfer_->text += fmt::format("{} 0x{:0{}X}", stage_ == Stage::Answer ? " =" : "",
                                   little_endian(data), 2 * data.size());
    stage_ = Stage::Command;
    count_whole();
    end_transfer();
  }

  void count_whole() {
    ++evidence_.whole;
    evidence_.explained += std::exchange(pulses_, 0);
  }

  // A device does not pause, so only the end of the recording may cut an answer short.
  void judge_unfinished(bool silent) {
    if (!silent && is_cut_off(last_fall_)) {
      evidence_.explained += pulses_;
    } else {
      note_undecoded(kind::kLeftOver, "a transfer is not whole: " + transfer_->text);
    }
  }

  // Ends an unfinished transfer, to which nothing was added until `time`.
  void abandon(Duration time) {
    if (!transfer_) return;
    const bool silent = stage_ == Stage::Answer && time - last_fall_ >= kAnswerLate;
    if (silent) emit({Symbol::kSilence, time});
    if (stage_ == Stage::Command) {
      transfer_->text = bits_ == 0 ? "break" : counted(bits_, "bit") + " of a command";
      if (bits_ > 0) judge_unfinished(false);
    } else if (silent && bits_ == 0) {
      note_unanswered(transfer_->start);
      annotator_.signal(last_fall_ + limits_.listen.least.time,
                        std::min(time, last_fall_ + kAnswerOver), "no answer", Side::Chip, true);
      transfer_->text += " (no answer)";
      count_whole();
    } else if (stage_ != Stage::OutOfStep) {
      transfer_->text += fmt::format(" (ends after {})", counted(bits_, "bit"));
      judge_unfinished(silent);
    }
    stage_ = Stage::Command;
    bits_ = pulses_ = 0;
    end_transfer();
  }

  std::string name() const { return type_.name_of(*transfer_->address); }

  const HdqTiming& limits_;
  Stage stage_ = Stage::Command;
  std::uint8_t byte_ = 0;
  unsigned bits_ = 0, pulses_ = 0;  // of the present byte, and of the transfer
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
