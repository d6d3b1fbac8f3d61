// The C API for the driver: the pin, time, interrupts and the UART.

#include <memory>

#include "bqemu/hal.h"
#include "hal/hal_state.hpp"

namespace bqemu::hal {
namespace {

using std::chrono::microseconds;

void drive(HostDrive level) {
  guarded([=] { host().bench().drive(level); });
}

void delay(Duration time) {
  guarded([=] { host().bench().wait(time); });
}

// `fallback` if it fails.
template <typename Work>
int answer_or(int fallback, Work work) {
  guarded([&] { fallback = work(); });
  return fallback;
}

[[gnu::noinline]] int read_pin_in_full() {
  return answer_or(1, [] { return host().read_pin(); });
}

// Empty for a null handler.
template <typename... Arguments, typename Handler>
std::function<void(Arguments...)> with_user(Handler* handler, void* user) {
  if (handler == nullptr) return {};
  return [handler, user, own = &host()](Arguments... arguments) {
    handler(arguments..., user);
    if (open_host != own) throw InputError("a handler has closed the bench that it interrupted");
  };
}

void start_timer(Duration delay, OpenBench::TimerCall call) {
  if (call.handler == nullptr) throw InputError("a null pointer was given for a timer's handler");
  OpenBench& open = state().open();
  const auto timer = std::make_shared<Microcontroller::Timer>();
  *timer = open.host.after(delay, [&open, timer, handler = with_user(call.handler, call.user)] {
    open.timers.erase(*timer);
    handler();
  });
  open.timers.emplace(*timer, call);
}

void cancel_timers(OpenBench::TimerCall call) {
  OpenBench& open = state().open();
  for (const auto& [timer, its_call] : open.timers) {
    if (its_call == call) open.host.cancel(timer);
  }
  std::erase_if(open.timers, [&](const auto& timer) { return timer.second == call; });
}

}  // namespace
}  // namespace bqemu::hal

namespace hal = bqemu::hal;
using hal::guarded;
using hal::host;

void bqemu_pull_low() {
  hal::drive(bqemu::HostDrive::Low);
}

void bqemu_release() {
  hal::drive(bqemu::HostDrive::Released);
}

void bqemu_drive_high() {
  hal::drive(bqemu::HostDrive::High);
}

void bqemu_delay_us(uint32_t microseconds) {
  hal::delay(std::chrono::microseconds{microseconds});
}

void bqemu_delay_ns(uint32_t nanoseconds) {
  hal::delay(std::chrono::nanoseconds{nanoseconds});
}

void bqemu_spin_ns(uint32_t nanoseconds) {
  guarded([=] { host().spin(bqemu::Duration{nanoseconds}); });
}

int bqemu_read_pin() {
  bqemu::Microcontroller* const open = hal::open_host;
  if (open != nullptr && open->take_quiet_turn()) return open->polled_level() ? 1 : 0;
  return hal::read_pin_in_full();
}

uint64_t bqemu_micros() {
  // Without a bench the clock still has to run, or a driver's time-out would never end.
  thread_local uint64_t count = 0;
  if (guarded([] { count = static_cast<uint64_t>(host().read_clock().count()) / 1000; }) !=
      BQEMU_OK)
    ++count;
  return count;
}

int bqemu_wait_for_pin(int level, uint32_t timeout_us) {
  return hal::answer_or(
      0, [=] { return host().wait_for_pin(level != 0, hal::microseconds{timeout_us}); });
}

bqemu_status bqemu_set_poll_ns(uint32_t nanoseconds) {
  return guarded([=] { host().set_poll_time(bqemu::Duration{nanoseconds}); });
}

bqemu_status bqemu_set_interrupt_latency_ns(uint32_t nanoseconds) {
  return guarded([=] { host().set_latency(bqemu::Duration{nanoseconds}); });
}

void bqemu_on_edge(void (*handler)(int level, void* user), void* user) {
  guarded([=] { host().on_edge(hal::with_user<bool>(handler, user)); });
}

void bqemu_after_us(uint32_t us, void (*handler)(void* user), void* user) {
  guarded([=] { hal::start_timer(hal::microseconds{us}, {handler, user}); });
}

void bqemu_cancel_timer(void (*handler)(void* user), void* user) {
  guarded([=] { hal::cancel_timers({handler, user}); });
}

int bqemu_mask_interrupts(int masked) {
  if (hal::open_host == nullptr) return 0;  // there is nothing to hold back
  return hal::answer_or(0, [=] { return host().mask_interrupts(masked != 0); });
}

int bqemu_wait_for_interrupt(uint32_t timeout_us) {
  return hal::answer_or(0,
                        [=] { return host().wait_for_interrupt(hal::microseconds{timeout_us}); });
}

bqemu_status bqemu_uart_open(uint32_t baud, int stop_bits) {
  return guarded([=] { host().open_uart({baud, static_cast<double>(stop_bits)}); });
}

void bqemu_uart_write(uint8_t byte) {
  guarded([=] { host().write_uart(std::string(1, static_cast<char>(byte))); });
}

int bqemu_uart_read(uint32_t timeout_us) {
  return hal::answer_or(-1, [=] {
    const std::string byte = host().read_uart(1, hal::microseconds{timeout_us});
    return byte.empty() ? -1 : static_cast<uint8_t>(byte.front());
  });
}

void bqemu_uart_on_byte(void (*handler)(uint8_t byte, void* user), void* user) {
  guarded([=] { host().on_uart_byte(hal::with_user<uint8_t>(handler, user)); });
}

void bqemu_uart_close() {
  guarded([] { host().close_uart(); });
}
