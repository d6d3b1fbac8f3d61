// Arduino's calls for pins and time.

#include <Arduino.h>

#include "ports.hpp"

namespace bqemu::arduino {
namespace {

// Of the Arduino AVR core 1.8.7, built by avr-gcc 5.4 with -Os and timed under simavr on a pin
// without PWM. Each call reaches the pin at about its end.
constexpr unsigned kPinModeCycles = 70, kDigitalWriteCycles = 71, kDigitalReadCycles = 60;
constexpr unsigned kMicrosCycles = 47, kMillisCycles = 19;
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

void delay(unsigned long milliseconds) {
  for (; milliseconds >= 1000; milliseconds -= 1000) bqemu_delay_us(1'000'000);
  bqemu_delay_us(static_cast<uint32_t>(milliseconds * 1000));
}

void delayMicroseconds(unsigned int microseconds) {
  bqemu_delay_us(microseconds);
}

uint32_t millis() {
  spend_cycles(kMillisCycles);
  return static_cast<uint32_t>(bqemu_micros() / 1000);
}

uint32_t micros() {
  spend_cycles(kMicrosCycles);
  return static_cast<uint32_t>(bqemu_micros() / 4 * 4);
}
