#include "bqemu/microcontroller.hpp"

#include <algorithm>
#include <utility>

#include "bqemu/error.hpp"
#include "hosts/pin_interrupt.hpp"

namespace bqemu {
namespace {

// The monitor has to see each gap of a slower loop, as a pulse may hide in it.
constexpr std::chrono::microseconds kLongestTightPoll{1};

constexpr std::int64_t kSlowestBaud = 50, kFastestBaud = 10'000'000;

}  // namespace

Microcontroller::Microcontroller(Bench& bench) : bench_(bench) {}

Microcontroller::~Microcontroller() = default;

bool Microcontroller::read_pin_afresh() {
  const bool is_sample = !pin_interrupt_ || pin_interrupt_->read_is_sample();
  if (is_sample && pin_read_ == bench_.now() && poll_time_ <= kLongestTightPoll) {
    return take_turn_on_bench();
  }
  wait_a_turn_if_stuck(pin_read_);
  return is_sample ? bench_.sample() : bench_.line();
}

bool Microcontroller::take_turn_on_bench() {
  polling_ = false;  // for a handler that runs in this turn
  const Bench::Poll poll = bench_.poll(poll_time_, std::exchange(quiet_turns_, 0) + 1);
  turns_left_ = quiet_turns_ = poll.quiet_turns;
  polled_at_ = poll.time;
  polling_ = true;
  return level_ = poll.high;
}

void Microcontroller::end_polling() {
  pin_read_ = last_turn();
  const std::int64_t turns = std::exchange(quiet_turns_, 0) - std::exchange(turns_left_, 0);
  polling_ = false;
  if (turns > 0) bench_.poll(poll_time_, turns);
  bench_.end_polls();
  if (clock_read_ > pin_read_) bench_.wait_until(clock_read_);
}

bool Microcontroller::wait_for_pin(bool high, Duration timeout) {
  bench();
  if (pin_interrupt_) pin_interrupt_->before_watch();
  return bench_.wait_for_line(high, timeout);
}

Duration Microcontroller::read_clock_on_bench() {
  const Duration time = now();
  const bool follows_pin = clock_read_ == time && (polling_ ? last_turn() : pin_read_) == time;
  const bool has_handlers = pin_interrupt_ || uart_handler_ || !timers_.empty();
  if (!follows_pin || has_handlers || poll_time_ > kLongestTightPoll) {
    wait_a_turn_if_stuck(clock_read_);
    return clock_read_;
  }
  // Only a handler could show that this wait is put off until the pin is read again.
  if (!std::exchange(polling_, true)) polled_at_ = time;
  return clock_read_ = time + poll_time_;
}

void Microcontroller::wait_a_turn_if_stuck(Duration& last_call) {
  Duration time = now();
  if (last_call == time) {
    bench().wait_until(time + poll_time_);
    time = bench_.now();
  }
  last_call = time;
}

void Microcontroller::set_poll_time(Duration time) {
  if (time <= Duration{0} || time > kLongestPoll) throw InputError("a poll takes from 1ns to 1ms");
  bench();
  poll_time_ = time;
}

void Microcontroller::spin(Duration time) {
  const Duration end = now() - time_in_handlers_ + time;
  do {
    bench().wait_until(end + time_in_handlers_);
  } while (now() < end + time_in_handlers_);
}

void Microcontroller::set_latency(Duration latency) {
  if (latency < Duration{0} || latency > kLongestLatency) {
    throw InputError("an interrupt's latency is from 0s to 1s");
  }
  latency_ = latency;
}

// `serve` says whether there was still a handler to call.
void Microcontroller::raise(Duration delay, std::function<bool()> serve) {
  // Otherwise a handler that raises itself would keep time from passing.
  const Duration least = bench_.in_handler() ? poll_time_ : Duration{0};
  const Duration due = bench_.now() + std::max(delay + latency_, least);
  bench_.interrupt_at(due, [this, serve = std::move(serve)] {
    const Duration start = bench_.now();
    if (!serve()) return;
    time_in_handlers_ += bench().now() - start;
    ++handlers_run_;
  });
}

void Microcontroller::on_edge(std::function<void(bool)> handler) {
  bench();
  if (!pin_interrupt_) pin_interrupt_ = std::make_unique<PinInterrupt>(*this);
  pin_interrupt_->set_handler(std::move(handler));
}

Microcontroller::Timer Microcontroller::after(Duration delay, std::function<void()> handler) {
  if (!handler) throw InputError("a timer needs a handler");
  if (delay < Duration{0} || delay > kLongestRun) {
    throw InputError("a timer runs for 0s to " + to_string(kLongestRun));
  }
  if (timers_.size() == kMostTimers) {
    throw InputError("at most " + counted(kMostTimers, "timer") + " can run at once");
  }
  bench();
  const Timer timer = next_timer_++;
  timers_.emplace(timer, std::move(handler));
  raise(delay, [this, timer] {
    const auto ended = timers_.extract(timer);
    if (ended) ended.mapped()();
    return !ended.empty();
  });
  return timer;
}

bool Microcontroller::mask_interrupts(bool masked) {
  bench().mask_interrupts(masked);
  const bool was_masked = std::exchange(masked_, masked);
  if (was_masked && !masked) bench_.wait({});
  return was_masked;
}

bool Microcontroller::wait_for_interrupt(Duration timeout) {
  return bench().wait_for([this, before = handlers_run_] { return handlers_run_ != before; },
                          timeout);
}

void Microcontroller::open_uart(const UartFormat& format) {
  if (format.baud < kSlowestBaud || format.baud > kFastestBaud) {
    throw InputError("a UART runs at 50 to 10000000 baud, not " + std::to_string(format.baud));
  }
  if (format.stop_bits < 1 || format.stop_bits > 2) throw InputError("a UART has 1 or 2 stop bits");
  if (format.data_bits < 5 || format.data_bits > 8) throw InputError("a UART has 5 to 8 data bits");
  bench();
  if (uart_ == nullptr) {
    uart_ = &WireUart::attach_to(bench_);
    uart_->on_receive([this] {
      if (uart_handler_) raise({}, [this] { return serve_uart(); });
    });
  }
  uart_->listen(uart_format_ = format);
}

void Microcontroller::close_uart() {
  if (!uart_format_) return;
  set_uart_break(false);
  uart_->listen(uart_format_ = std::nullopt);
  uart_->take_received();
}

WireUart& Microcontroller::uart() {
  if (!uart_format_) throw InputError("the UART is not open");
  bench();
  return *uart_;
}

void Microcontroller::write_uart(std::string_view bytes) {
  WireUart& port = uart();
  port.send(bytes, *uart_format_);
  port.finish_sending();
}

void Microcontroller::set_uart_break(bool on) {
  WireUart& port = uart();
  port.set_break(on, *uart_format_);
  port.finish_sending();
}

std::string Microcontroller::read_uart(std::size_t count, Duration timeout) {
  WireUart& port = uart();
  if (port.received() == 0 && timeout <= Duration{0}) wait_a_turn_if_stuck(uart_read_);
  bench_.wait_for([&] { return port.received() >= count; }, timeout);
  return port.take_received(count);
}

void Microcontroller::on_uart_byte(std::function<void(std::uint8_t)> handler) {
  uart_handler_ = std::move(handler);
  const std::size_t waiting = uart_handler_ && uart_format_ ? uart().received() : 0;
  for (std::size_t i = 0; i < waiting; ++i) raise({}, [this] { return serve_uart(); });
}

bool Microcontroller::serve_uart() {
  if (!uart_handler_ || uart_->received() == 0) return false;
  const std::function<void(std::uint8_t)> handler = uart_handler_;  // it may replace itself
  handler(static_cast<std::uint8_t>(uart_->take_received(1).front()));
  return true;
}

}  // namespace bqemu
