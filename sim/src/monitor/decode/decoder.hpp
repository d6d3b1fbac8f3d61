#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "monitor/decode/annotator.hpp"
#include "monitor/decode/evidence.hpp"
#include "monitor/decode/warning_log.hpp"

namespace bqemu::monitor {

/// A pulse, or the lack of one, taken apart into what the host did and what the chip did.
struct Symbol {
  enum Kind {
    kHostPulse,  // a bit, a break or a reset
    kReadSlot,   // SDQ: the host pulses, and the chip sends `value`
    kPresence,   // SDQ: `value` is whether one answered the reset
    kAnswerBit,  // HDQ: the chip sends `value`
    kSilence,    // HDQ: an answer is due, and has not come by `time`
  };

  Kind kind;
  Duration time{};
  Duration host_low{};
  bool value = false;
  std::optional<std::uint16_t> address{};  // of the byte that is being read
  bool in_data_crc = false;                // SDQ: the CRC of the bytes that were read before it
};

/// How to read a capture, which shows neither who pulls nor exactly when.
struct Calibration {
  Thresholds thresholds{};
  Duration sample_period{};                     // 0 if it is not known
  Duration error{};                             // how far a time that is measured may be off
  Duration chip_zero_from{};                    // in an SDQ read slot
  std::optional<Duration> longest_chip_zero{};  // of those that are common there
  Duration expected_response{};  // HDQ: that of the chip which the capture is compared with

  /// The same for a device, which times its pulses by a clock of about 1 MHz.
  Duration slack() const { return std::max<Duration>(error, std::chrono::microseconds{1}); }
};

/// Turns pulses into transfers, warnings and evidence. It takes a pulse for what the RTL would,
/// unless its role says otherwise.
class Decoder {
 public:
  explicit Decoder(const ChipType& type)
      : type_(type), thresholds_(Thresholds::of_rtl(type.bus)), warnings_(type) {}
  virtual ~Decoder() = default;
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;

  /// A capture starts now, perhaps in mid-transfer. Without this call the bus is a bench's: it
  /// starts idle, and its chips have the timing that they were given, which is not judged.
  void join(Duration time, const Calibration& calibration);

  /// When the chips' supply last returned. Nothing if that is not known, or if it is off.
  void set_powered_at(std::optional<Duration> time) { powered_at_ = time; }

  /// The wire has been high from the last pulse until `time`.
  virtual void idle_until(Duration time) = 0;
  void take(const Pulse& pulse);
  virtual void finish() = 0;

  /// Ends a capture, whose wire was last seen high at `time`.
  void leave(Duration time);

  /// During on_symbol, which of the chip's bits it is: "bit 3 of DCRL".
  virtual std::string position() const = 0;

  /// The low time from which a pulse is a break or a reset.
  Duration shortest_reset() const { return thresholds_.reset; }

  const std::optional<Transfer>& open_transfer() const { return transfer_; }

  /// The text of the transfer that is open, or has just ended.
  const std::string& caption() const {
    return transfer_ && !transfer_->text.empty() ? transfer_->text : last_text_;
  }

  const ChipType& type() const { return type_; }
  WarningLog& warnings() { return warnings_; }
  Evidence& evidence() { return evidence_; }

  /// How many pulses may have been the chip's and gave no symbol of the chip's, by the reason.
  const std::map<std::string, std::uint64_t>& unattributed() const { return unattributed_; }

  /// As Monitor::on_annotation().
  void on_annotation(std::function<void(const Annotation&)> listener);

  std::function<void(const Transfer&)> on_transfer;
  std::function<void(const Symbol&)> on_symbol;

 protected:
  virtual void decode(const Pulse& pulse) = 0;

  void emit(const Symbol& symbol) const;

  /// A waveform labels the transfer with its text from `gist` on, and puts the rest after that.
  void end_transfer(std::size_t gist = 0);

  /// Call with each pulse of the host's. A transfer is warned of once.
  void check_power_on(Duration fall);

  /// The reset or read command that started at `time` has got no answer.
  void note_unanswered(Duration time);

  void note_stray(const Pulse& pulse);
  void note_bounce(const Pulse& pulse);

  /// A glitch that was over `since_edge` after the edge before it.
  void note_glitch(const WarningKind& kind, Duration time, Duration since_edge, std::string text);

  /// Call with the time from each bit of the host's to its next in the same transfer.
  void note_gap(Duration gap) { longest_gap_ = std::max(longest_gap_, gap); }

  /// Whether the recording has ended while the open transfer may well have been going on.
  bool is_cut_off(Duration last_fall) const;

  /// Warns of a recorded transfer. On a bench the script or the driver judges its own.
  void note_undecoded(const WarningKind& kind, std::string text);

  /// Holds a captured device to its datasheet.
  void check_device(const Interval& interval, const TimeRange& range, Duration time,
                    Duration measured);

  const ChipType& type_;
  Thresholds thresholds_;
  WarningLog warnings_;
  Annotator annotator_;
  Evidence evidence_;
  std::optional<Calibration> capture_;
  Duration joined_{}, last_rise_{};
  std::optional<Duration> left_;  // when the recording ended
  std::map<std::string, std::uint64_t> unattributed_;
  std::optional<Transfer> transfer_;
  std::string last_text_;

 private:
  Duration longest_gap_ = kAnswerLate;  // at least as long as any gap in a datasheet
  std::optional<Duration> powered_at_;
  std::optional<Duration> since_power_on_;  // at the first pulse of this transfer with a supply
};

std::unique_ptr<Decoder> make_hdq_decoder(const ChipType& type);
std::unique_ptr<Decoder> make_sdq_decoder(const ChipType& type);
std::unique_ptr<Decoder> make_decoder(const ChipType& type);

}  // namespace bqemu::monitor
