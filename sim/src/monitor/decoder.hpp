#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "monitor/warning_log.hpp"

namespace bqemu::monitor {

/// Who drives. A capture does not show it, and noise is nobody's.
enum class Party { Unknown, Host, Chip };

/// A time for which the wire is low.
struct Pulse {
  Duration fall{}, rise{};
  Party starter = Party::Unknown;
  bool chip_pulled = false;
  std::optional<Duration> host_low;  // how long the host pulled, if that is known
  bool cut = false;                  // it fell before the recording began

  Duration width() const { return rise - fall; }

  /// The host's pulse as a chip sees it, the rise time included, unless a chip's hides its end.
  Duration host_width() const { return chip_pulled ? host_low.value_or(width()) : width(); }
};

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
};

/// Turns pulses into transfers and warnings. It takes a pulse for what the RTL would.
class Decoder {
 public:
  explicit Decoder(const ChipType& type) : type_(type), warnings_(type) {}
  virtual ~Decoder() = default;

  /// A recording starts now, perhaps in mid-transfer. Without this call the bus starts idle.
  virtual void join(Duration time) = 0;

  /// The wire has been high from the last pulse until `time`.
  virtual void idle_until(Duration time) = 0;
  void take(const Pulse& pulse);
  virtual void finish() = 0;

  /// During on_symbol, which of the chip's bits it is: "bit 3 of DCRL".
  virtual std::string position() const = 0;

  /// The low time from which a pulse is a break or a reset.
  virtual Duration shortest_reset() const = 0;

  const std::optional<Transfer>& open_transfer() const { return transfer_; }

  /// The text of the transfer that is open, or has just ended.
  const std::string& caption() const {
    return transfer_ && !transfer_->text.empty() ? transfer_->text : last_text_;
  }

  WarningLog& warnings() { return warnings_; }

  std::function<void(const Transfer&)> on_transfer;
  std::function<void(const Symbol&)> on_symbol;

 protected:
  virtual void decode(const Pulse& pulse) = 0;

  void emit(const Symbol& symbol) const;
  void end_transfer();

  const ChipType& type_;
  WarningLog warnings_;
  std::optional<Transfer> transfer_;
  std::string last_text_;
};

std::unique_ptr<Decoder> make_hdq_decoder(const ChipType& type);
std::unique_ptr<Decoder> make_sdq_decoder(const ChipType& type);
std::unique_ptr<Decoder> make_decoder(const ChipType& type);

}  // namespace bqemu::monitor
