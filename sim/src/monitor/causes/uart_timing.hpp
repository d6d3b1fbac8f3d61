#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "monitor/decode/pulse.hpp"

namespace bqemu::monitor {

/// A host that makes each bit from one character of a UART.
struct UartTiming {
  std::int64_t baud = 0;
  Duration one{}, zero{};  // low times
};

/// The rate at which a UART makes this bus's bits.
constexpr std::int64_t right_baud(Bus bus) {
  return bus == Bus::Hdq ? 57'600 : 115'200;
}

/// The UART that would make these pulses if it were meant for this bus, where that is at a rate
/// which the bus cannot work at. `sample_period` is how far a time may be off.
std::optional<UartTiming> find_wrong_baud(Bus bus, std::span<const Pulse> pulses,
                                          Duration sample_period);

/// The same, where the host's 1 and 0 are known among the pulses.
std::optional<UartTiming> find_wrong_baud(Bus bus, Duration one, Duration zero,
                                          std::span<const Pulse> pulses, Duration sample_period);

/// The rate of the plain serial data that these pulses are, if they are.
std::optional<std::int64_t> find_serial_data(std::span<const Pulse> pulses, Duration sample_period);

}  // namespace bqemu::monitor
