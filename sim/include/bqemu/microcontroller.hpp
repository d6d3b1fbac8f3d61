#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>

#include "bqemu/bench.hpp"
#include "bqemu/uart.hpp"

namespace bqemu {

/// What a driver has of its processor: a pin on the wire, a clock, interrupts and a UART. The C API
/// and the Python package are built on this. Bad arguments throw InputError.
///
/// Handlers run during any call in which time passes, one at a time, and may make any call. Do not
/// let the bench's time pass once this object is gone.
class Microcontroller {
 public:
  using Timer = std::uint64_t;

  static constexpr std::chrono::milliseconds kLongestPoll{1};
  static constexpr std::chrono::seconds kLongestLatency{1};
  static constexpr std::size_t kMostTimers = 10'000;

  explicit Microcontroller(Bench& bench);
  ~Microcontroller();
  Microcontroller(const Microcontroller&) = delete;
  Microcontroller& operator=(const Microcontroller&) = delete;

  /// The bench lags behind a polling loop, and this brings it up to date. Call it before each use
  /// of the bench or its monitor.
  Bench& bench() {
    if (polling_) end_polling();
    return bench_;
  }

  Duration now() const { return polling_ ? std::max(last_turn(), clock_read_) : bench_.now(); }

  /// Calling either of these again with no time passed takes the time of a poll, so that a loop
  /// moves on.
  bool read_pin() {
    if (take_quiet_turn()) return level_;
    return polling_ ? take_turn_on_bench() : read_pin_afresh();
  }
  Duration read_clock() {
    const Duration turn = last_turn();
    if (turns_left_ == 0 || clock_read_ > turn) return read_clock_on_bench();
    // Where this is the call that waits, the next read of the pin counts the turn.
    return clock_read_ = clock_read_ == turn ? turn + poll_time_ : turn;
  }

  /// In nine turns of ten, a tight loop is sure to find polled_level() again. This counts such a
  /// turn, which is then all of read_pin() and cannot throw. False for any other.
  bool take_quiet_turn() {
    if (--turns_left_ >= 0) return true;
    turns_left_ = 0;
    return false;
  }
  bool polled_level() const { return level_; }

  void set_poll_time(Duration time);

  /// Sleeps until the pin has this level. False if `timeout` passes first.
  bool wait_for_pin(bool high, Duration timeout);

  /// A delay loop: the time that handlers take comes on top, unlike with Bench::wait().
  void spin(Duration time);

  /// From an edge, a timer's end or a received byte to the start of its handler.
  void set_latency(Duration latency);

  /// Calls `handler` with the new level after each edge; an empty one ends that. While the call for
  /// a fall is still to come another fall is lost, and likewise a rise.
  void on_edge(std::function<void(bool high)> handler);

  /// Calls `handler` once.
  Timer after(Duration delay, std::function<void()> handler);
  void cancel(Timer timer) { timers_.erase(timer); }

  /// Holds handlers back, or runs those that are due. Returns the setting before.
  bool mask_interrupts(bool masked);

  /// Sleeps until a handler has run. False if `timeout` passes first.
  bool wait_for_interrupt(Duration timeout);

  /// A UART whose TX and RX are tied to the wire. Opening it again changes its format, and keeps
  /// what it has received.
  void open_uart(const UartFormat& format);
  void close_uart();

  /// These return when the last stop bit, or the first frame of the new state, is over.
  void write_uart(std::string_view bytes);
  void set_uart_break(bool on);

  /// Waits until `count` bytes have come, and returns what there is after `timeout`. Finding
  /// nothing twice with no time passed takes the time of a poll.
  std::string read_uart(std::size_t count, Duration timeout);

  /// Calls `handler` with each received byte, in place of read_uart(); an empty one ends that.
  void on_uart_byte(std::function<void(std::uint8_t)> handler);

  /// Throws unless it is open.
  WireUart& uart();

 private:
  class PinInterrupt;

  static constexpr Duration kNever = Duration::min();

  Duration last_turn() const { return polled_at_ + (quiet_turns_ - turns_left_) * poll_time_; }
  bool read_pin_afresh();
  bool take_turn_on_bench();
  void end_polling();
  Duration read_clock_on_bench();
  void wait_a_turn_if_stuck(Duration& last_call);
  void raise(Duration delay, std::function<bool()> serve);
  bool serve_uart();

  Bench& bench_;

  // After the turn at `polled_at_` the bench knew of `quiet_turns_` more with the same level.
  std::int64_t turns_left_ = 0, quiet_turns_ = 0;
  bool polling_ = false, level_ = true;
  Duration polled_at_{}, poll_time_{100};
  Duration pin_read_ = kNever, clock_read_ = kNever, uart_read_ = kNever;

  Duration latency_{}, time_in_handlers_{};
  std::uint64_t handlers_run_ = 0;
  bool masked_ = false;
  std::unique_ptr<PinInterrupt> pin_interrupt_;
  std::map<Timer, std::function<void()>> timers_;
  Timer next_timer_ = 1;

  WireUart* uart_ = nullptr;
  std::optional<UartFormat> uart_format_;  // while it is open
  std::function<void(std::uint8_t)> uart_handler_;
};

}  // namespace bqemu
