// Arduino's calls for pins.

#include <Arduino.h>

#include "ports.hpp"

namespace bqemu::arduino {
namespace {

// Of the Arduino AVR core 1.8.7, built by avr-gcc 5.4 with -Os and timed under simavr on a pin
// without PWM. Each call reaches the pin at about its end.
constexpr unsigned kPinModeCycles = 70, kDigitalWriteCycles = 71, kDigitalReadCycles = 60;
constexpr unsigned kPulseInLoopCycles = 16;

void assign(std::uint8_t& bits, std::uint8_t mask, bool level) {
  bits = static_cast<std::uint8_t>(level ? bits | mask : bits & ~mask);
}

// As on an AVR, an input's output bit is its pull-up, and is still there when it becomes an output.
void set_mode(unsigned cycles, std::uint8_t pin, std::uint8_t mode) {
  spend_cycles(cycles);
  const std::uint8_t port = digitalPinToPort(pin), mask = digitalPinToBitMask(pin);
  Port state = port_state(port);
  assign(state.mode, mask, mode == OUTPUT);
  if (mode != OUTPUT) assign(state.output, mask, mode == INPUT_PULLUP);
  write_port(port, state, mask);
}

void set_level(unsigned cycles, std::uint8_t pin, std::uint8_t level) {
  spend_cycles(cycles);
  const std::uint8_t port = digitalPinToPort(pin), mask = digitalPinToBitMask(pin);
  Port state = port_state(port);
  assign(state.output, mask, level != LOW);
  write_port(port, state, mask);
}

bool is_high(unsigned cycles, std::uint8_t pin) {
  spend_cycles(cycles);
  return read_port(digitalPinToPort(pin), digitalPinToBitMask(pin)) != 0;
}

}  // namespace
}  // namespace bqemu::arduino

using namespace bqemu::arduino;

void pinMode(uint8_t pin, uint8_t mode) {
  set_mode(kPinModeCycles, pin, mode);
}

void digitalWrite(uint8_t pin, uint8_t level) {
  set_level(kDigitalWriteCycles, pin, level);
}

int digitalRead(uint8_t pin) {
  return is_high(kDigitalReadCycles, pin) ? HIGH : LOW;
}

void pinModeFast(uint8_t pin, uint8_t mode) {
  set_mode(kPortWriteCycles, pin, mode);
}

void digitalWriteFast(uint8_t pin, uint8_t level) {
  set_level(kPortWriteCycles, pin, level);
}

int digitalReadFast(uint8_t pin) {
  return is_high(kPortReadCycles, pin) ? HIGH : LOW;
}

// Each turn of the loop takes a microsecond.
unsigned long pulseIn(uint8_t pin, uint8_t level, unsigned long timeout_us) {
  unsigned long turns = 0;
  const auto wait_while = [&](bool high) {
    while (++turns <= timeout_us && is_high(kPulseInLoopCycles, pin) == high) continue;
    return turns;
  };
  wait_while(level != LOW);
  const unsigned long start = wait_while(level == LOW);
  const unsigned long end = wait_while(level != LOW);
  return end <= timeout_us ? end - start : 0;
}

// It goes by micros(), so the time that handlers take counts too.
unsigned long pulseInLong(uint8_t pin, uint8_t level, unsigned long timeout_us) {
  const uint32_t asked = micros();
  const auto wait_while = [&](bool high) {
    while (is_high(kPortReadCycles, pin) == high) {
      if (micros() - asked > timeout_us) return false;
    }
    return true;
  };
  if (!wait_while(level != LOW) || !wait_while(level == LOW)) return 0;
  const uint32_t start = micros();
  return wait_while(level != LOW) ? micros() - start : 0;
}
