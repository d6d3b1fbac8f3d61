// The external interrupt of the pin that is on the bus, and the flag that holds it off.

#include <Arduino.h>

#include "ports.hpp"

namespace bqemu::arduino {
namespace {

// Estimates of what the core's vector does around a handler: it saves and restores 15 registers.
constexpr unsigned kEntryCycles = 48, kExitCycles = 38;

constexpr std::uint8_t kFirstInterruptPin = 2, kInterrupts = 2;

struct Attachment {
  std::uint8_t number = 0;
  void (*handler)() = nullptr;
  int mode = CHANGE;
  bool high = true;  // the pin after its latest edge
};

Attachment attached;

void run_handler() {
  void (*const handler)() = attached.handler;
  spend_cycles(kEntryCycles);
  handler();
  spend_cycles(kExitCycles);
  sei();  // as the return from an interrupt does
}

void run_while_low(void* /*user*/) {
  if (attached.high) return;
  run_handler();
  if (attached.handler != nullptr && attached.mode == LOW)
    bqemu_after_us(0, run_while_low, nullptr);
}

void take_edge(int level, void* /*user*/) {
  attached.high = level != 0;
  if (attached.mode == LOW) {
    bqemu_cancel_timer(run_while_low, nullptr);
    run_while_low(nullptr);
  } else if (attached.mode == CHANGE || attached.mode == (attached.high ? RISING : FALLING)) {
    run_handler();
  }
}

}  // namespace

void set_interrupts_enabled(bool enabled) {
  bqemu_mask_interrupts(enabled ? 0 : 1);
}

bool interrupts_enabled() {
  const int masked = bqemu_mask_interrupts(1);
  bqemu_mask_interrupts(masked);
  return masked == 0;
}

}  // namespace bqemu::arduino

using namespace bqemu::arduino;

void attachInterrupt(uint8_t number, void (*handler)(), int mode) {
  if (number >= kInterrupts || !is_on_bus(kFirstInterruptPin + number)) return;
  bqemu_cancel_timer(run_while_low, nullptr);
  attached = {number, handler, mode};
  bqemu_on_edge(handler != nullptr ? take_edge : nullptr, nullptr);
  if (handler == nullptr || mode != LOW || bqemu_read_pin() != 0) return;
  attached.high = false;
  bqemu_after_us(0, run_while_low, nullptr);
}

void detachInterrupt(uint8_t number) {
  if (number == attached.number) attachInterrupt(number, nullptr, CHANGE);
}

void sei() {
  set_interrupts_enabled(true);
}

void cli() {
  set_interrupts_enabled(false);
}
