#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "bqemu/capture.hpp"
#include "capture/detect/framer.hpp"
#include "capture/detect/pulse_cleaner.hpp"
#include "monitor/decode/decoder.hpp"

namespace bqemu::capture {

/// Turns a wire's levels into its pulses.
class PulseMaker {
 public:
  explicit PulseMaker(bool invert) : invert_(invert) {}

  /// The pulse that this level ends, if any.
  std::optional<Pulse> take(const Level& level);

  /// The pulse that has begun, while the wire is low.
  const std::optional<Pulse>& open() const { return low_; }

 private:
  bool invert_, started_ = false;
  std::optional<Pulse> low_;
};

/// One way to read a capture.
struct Interpretation {
  const ChipType* type;
  bool inverted;
  PulseStatistics statistics;
  monitor::Calibration calibration;
};

/// Puts a capture through a decoder, with all that can be inferred of each pulse.
class Interpreter {
 public:
  Interpreter(Interpretation how, Duration start);
  Interpreter(const Interpreter&) = delete;
  Interpreter& operator=(const Interpreter&) = delete;

  void take(const Level& level);

  /// Decodes all that is held back, if the wire has been idle for long enough by `time`.
  void catch_up(Duration time);
  void finish(Duration end);

  const Interpretation& how() const { return how_; }
  monitor::Decoder& decoder() { return *decoder_; }

 private:
  void flush(Duration time);
  void note_volts(bool high, const monitor::HeldLevel& level);
  void judge_last_low(const Pulse& low, Duration end);

  Interpretation how_;
  std::unique_ptr<monitor::Decoder> decoder_;
  PulseMaker maker_;
  PulseCleaner cleaner_;
  std::unique_ptr<Framer> framer_;
  std::optional<Duration> last_rise_;
};

}  // namespace bqemu::capture
