#pragma once

#include <functional>
#include <string>

#include "bqemu/serial_host.hpp"

namespace bqemu {

/// A frame goes out from its lowest bit, so after one low pulse its 0s are all below its 1s.
inline bool is_one_pulse(std::uint8_t frame) {
  return frame == 0 || (frame | (frame - 1)) == 0xFF;
}

/// A serial port that hears its own frames, late and in pieces, and may lose some.
class Loopback {
 public:
  static constexpr int kAttempts = 4;  ///< at each transfer; each waits twice as long as the last

  Loopback(SerialLink& link, SerialHostOptions options);

  /// Sends the frames, and returns one for each. Throws LinkError if any is missing.
  Bytes exchange(const Bytes& frames, const SerialFormat& format);

  /// Up to `count` frames that a chip starts by itself; fewer after a time-out.
  Bytes take(std::size_t count);

  /// Whether a frame that nothing has asked for comes soon.
  bool hears_more();

  /// Before a break or a reset: drops what belongs to earlier transfers.
  void start_over();

  void pause(Duration time);

  /// See Host::transfer().
  void transfer(const std::function<void()>& work);

  /// These throw LinkError. The second names the likeliest fault of the wiring.
  [[noreturn]] void fail(const std::string& cause);
  [[noreturn]] void fail_echo(std::uint8_t sent, std::uint8_t echo);

  /// Throws BusError, with what to check.
  [[noreturn]] void fail_silent(const std::string& symptom);

 private:
  Duration patience(int attempt) const;
  bool await(std::size_t count, Duration patience);

  SerialLink& link_;
  SerialHostOptions options_;
  std::string arrived_;
  int attempt_ = 0;       // of the transfer under way, from 1; 0 outside one
  Duration slowest_{};    // of the echoes so far
  Duration unsettled_{};  // after a failure, bytes may still be on their way for this long
  bool has_echoed_ = false;
};

}  // namespace bqemu
