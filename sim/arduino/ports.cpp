// The AVR's ports, and which of their bits is on the bus.

#include "ports.hpp"

#include <Arduino.h>

#include <array>
#include <optional>

namespace bqemu::arduino {
namespace {

// Numbered as in the Arduino core.
constexpr std::uint8_t kPortB = 2, kPortC = 3, kPortD = 4;

std::array<Port, kPorts> ports;
std::optional<std::uint8_t> bus_pin;

unsigned place_of(unsigned pin) {
  if (pin < 8) return 8 * kPortD + pin;
  if (pin < A0) return 8 * kPortB + pin - 8;
  if (pin <= A5) return 8 * kPortC + pin - A0;
  return 8 * (kPortD + 1) + pin - (A5 + 1);
}

unsigned bus_bits(std::uint8_t port) {
  const auto mask = [port](std::uint8_t pin) -> unsigned {
    return digitalPinToPort(pin) == port ? digitalPinToBitMask(pin) : 0;
  };
  return bus_pin ? mask(*bus_pin) : ~mask(LED_BUILTIN);
}

}  // namespace

void spend_cycles(unsigned cycles) {
  bqemu_spin_ns(cycles * 1000 / 16);
}

bool is_on_bus(std::uint8_t pin) {
  return bus_pin ? pin == *bus_pin : pin != LED_BUILTIN;
}

Port port_state(std::uint8_t port) {
  return ports.at(port);
}

void write_port(std::uint8_t port, Port state, std::uint8_t touched) {
  ports.at(port) = state;
  const unsigned bits = touched & bus_bits(port);
  if (bits == 0) return;
  if ((state.mode & bits) == 0) return bqemu_release();
  if ((state.output & bits) == 0) return bqemu_pull_low();
  bqemu_drive_high();
}

std::uint8_t read_port(std::uint8_t port, std::uint8_t wanted) {
  const unsigned bits = wanted & bus_bits(port);
  const unsigned line = bits != 0 && bqemu_read_pin() != 0 ? bits : 0;
  return static_cast<std::uint8_t>(line | (ports.at(port).output & wanted & ~bits));
}

}  // namespace bqemu::arduino

void bqemu_arduino_bus_pin(uint8_t pin) {
  bqemu::arduino::bus_pin = pin;
}

uint8_t digitalPinToPort(uint8_t pin) {
  return static_cast<uint8_t>(bqemu::arduino::place_of(pin) / 8);
}

uint8_t digitalPinToBitMask(uint8_t pin) {
  return static_cast<uint8_t>(1U << bqemu::arduino::place_of(pin) % 8);
}
