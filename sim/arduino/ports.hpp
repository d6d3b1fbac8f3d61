#pragma once

#include <cstdint>

namespace bqemu::arduino {

/// Clock cycles to read a port through a pointer and loop, and to change one of its bits.
inline constexpr unsigned kPortReadCycles = 8, kPortWriteCycles = 5;

/// Likewise to ask a serial port whether a byte has come.
inline constexpr unsigned kSerialPollCycles = 24;

inline constexpr int kPorts = 35;  // for 256 pins

struct Port {
  std::uint8_t mode = 0, output = 0;  // DDRx and PORTx
};

void spend_cycles(unsigned cycles);

/// The I bit of SREG.
bool interrupts_enabled();
void set_interrupts_enabled(bool enabled);

bool is_on_bus(std::uint8_t pin);

Port port_state(std::uint8_t port);

/// Drives the bus if one of the `touched` bits is on it.
void write_port(std::uint8_t port, Port state, std::uint8_t touched);

/// Samples the bus if one of the `wanted` bits is on it.
std::uint8_t read_port(std::uint8_t port, std::uint8_t wanted);

}  // namespace bqemu::arduino
