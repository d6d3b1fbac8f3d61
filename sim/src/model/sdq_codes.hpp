#pragma once

// The command bytes of the SDQ bus.

#include <cstdint>

namespace bqemu::sdq {

inline constexpr std::uint8_t kReadRom = 0x33, kMatchRom = 0x55, kSearchRom = 0xF0, kSkipRom = 0xCC;
inline constexpr std::uint8_t kReadPages = 0xC3, kReadField = 0xF0, kWrite = 0x0F, kErase = 0x40;
inline constexpr std::uint8_t kProgramProfile = 0x99;

/// Follows the CRC of a write or an erase, and lets the flash begin.
inline constexpr std::uint8_t kProgramCode = 0x5A;

}  // namespace bqemu::sdq
