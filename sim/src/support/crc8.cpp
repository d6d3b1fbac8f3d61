#include "bqemu/crc8.hpp"

namespace bqemu {

std::uint8_t crc8(std::span<const std::uint8_t> bytes, std::uint8_t seed) {
  unsigned crc = seed;
  for (const std::uint8_t byte : bytes) {
    crc ^= byte;
    for (int i = 0; i < 8; ++i) crc = (crc & 1) != 0 ? crc >> 1 ^ 0x8C : crc >> 1;
  }
  return static_cast<std::uint8_t>(crc);
}

}  // namespace bqemu
