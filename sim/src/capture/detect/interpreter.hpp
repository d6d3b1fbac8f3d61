#pragma once

#include <deque>
#include <memory>

#include "bqemu/capture.hpp"
#include "capture/detect/framer.hpp"
#include "capture/detect/pulse_cleaner.hpp"

namespace bqemu::capture {

/// Turns a wire's levels into its pulses.
struct PulseMaker {
  /// The pulse that this level ends, if any.
  std::optional<Pulse> take(const Level& level);

  bool invert, started = false;
  std::optional<Pulse> low{};  // the pulse that has begun
};

/// Puts a capture through the cleaner, the framer and a decoder.
class Interpreter {
 public:
  Interpreter(Interpretation how, Duration start);
  Interpreter(const Interpreter&) = delete;
  Interpreter& operator=(const Interpreter&) = delete;

  void take(const Level& level);

  /// Decodes all that is held back, if the wire has been idle for long enough by `time`.
  void catch_up(Duration time);
  void finish(Duration end);

  monitor::Decoder& decoder() { return *decoder_; }

 private:
  void hold(const Pulse& pulse);
  void decode_held(std::optional<Duration> end);

  Interpretation how_;
  std::unique_ptr<monitor::Decoder> decoder_ = monitor::make_decoder(*how_.type);
  PulseMaker maker_{how_.inverted};
  PulseCleaner cleaner_{how_, [this](const Pulse& pulse) { hold(pulse); }};
  Framer framer_;
  std::deque<Pulse> held_;        // for the framer to look ahead
  std::vector<Pulse*> unmarked_;  // those of them that are not stray
  std::optional<Duration> last_rise_;
};

}  // namespace bqemu::capture
