#pragma once

// Quantities as the ports of the RTL take them.

#include <algorithm>

#include "bqemu/units.hpp"

namespace bqemu {

inline constexpr int kSenseBits = 23, kOffsetBits = 16;

/// The nearest step of 0.1 uV that a signed port of `bits` can hold.
inline std::int64_t voltage_steps(Voltage voltage, int bits) {
  const std::int64_t limit = (std::int64_t{1} << (bits - 1)) - 1;
  return std::clamp((voltage.nanovolts + (voltage.nanovolts < 0 ? -50 : 50)) / 100, -limit, limit);
}

inline std::uint32_t sense_code(Voltage sense) {
  return static_cast<std::uint32_t>(voltage_steps(sense, kSenseBits)) & ((1U << kSenseBits) - 1);
}

inline std::uint16_t offset_code(Voltage offset) {
  return static_cast<std::uint16_t>(voltage_steps(offset, kOffsetBits));
}

/// The nearest millivolt that `bits` can hold.
inline std::uint16_t millivolt_code(Voltage voltage, int bits) {
  return static_cast<std::uint16_t>(
      std::clamp<std::int64_t>((voltage.nanovolts + 500'000) / 1'000'000, 0, (1 << bits) - 1));
}

inline std::uint16_t sb_code(Voltage sb) {
  return millivolt_code(sb, 11);
}

inline std::uint16_t ts_code(Voltage ts) {
  return millivolt_code(ts, 12);
}

/// Rounded down, so that the edges of the temperature bands stay exact. At most 511 K and a bit.
inline std::uint16_t temperature_code(Temperature temperature, std::int64_t steps_per_kelvin) {
  return static_cast<std::uint16_t>(std::clamp<std::int64_t>(
      temperature.millikelvin * steps_per_kelvin / 1000, 0, 512 * steps_per_kelvin - 1));
}

/// For `response_us_i`, rounded up so that the answer is never early.
inline std::uint16_t response_code(Duration response) {
  return static_cast<std::uint16_t>(std::chrono::ceil<std::chrono::microseconds>(response).count());
}

/// The nominal voltage of a programming level, in 256ths of VCC.
inline std::uint8_t level_code(int level, int levels) {
  return static_cast<std::uint8_t>((2 * level - 1) * 128 / levels);
}

/// The level that such a code stands for. The levels share VCC equally.
inline int level_of(std::int64_t code, int levels) {
  return static_cast<int>(code * levels / 256) + 1;
}

}  // namespace bqemu
