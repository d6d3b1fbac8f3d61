#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace bqemu {

/// Bare hex, two digits a byte. Throws InputError for anything else.
std::vector<std::uint8_t> parse_hex(std::string_view text);

std::string to_hex(std::span<const std::uint8_t> bytes, std::string_view separator = "");

/// The first byte is the least significant.
std::uint64_t little_endian(std::span<const std::uint8_t> bytes);

}  // namespace bqemu
