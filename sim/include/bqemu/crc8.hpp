#pragma once

#include <cstdint>
#include <span>

namespace bqemu {

/// The Dallas/Maxim CRC-8.
std::uint8_t crc8(std::span<const std::uint8_t> bytes, std::uint8_t seed = 0);

}  // namespace bqemu
