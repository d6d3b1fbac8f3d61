#pragma once

#include <algorithm>
#include <bit>
#include <string_view>

namespace bqemu {

inline bool is_utf8(std::string_view text) {
  // The range of the second byte rules out over-long forms, surrogates and codes past U+10FFFF.
  unsigned least = 0x80;
  unsigned most = 0xBF;
  int following = 0;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (following > 0) {
      if (byte < least || byte > most) return false;
      --following;
    } else if (byte >= 0x80) {
      if (byte < 0xC2 || byte > 0xF4) return false;
      following = std::countl_one(byte) - 1;
    }
    least = byte == 0xE0 ? 0xA0 : byte == 0xF0 ? 0x90 : 0x80;
    most = byte == 0xED ? 0x9F : byte == 0xF4 ? 0x8F : 0xBF;
  }
  return following == 0;
}

/// The character that `text` starts with, or nothing if that is broken. `text` is not empty.
inline std::string_view first_character(std::string_view text) {
  const int length = std::max(1, std::countl_one(static_cast<unsigned char>(text.front())));
  const std::string_view character = text.substr(0, static_cast<std::size_t>(length));
  return is_utf8(character) ? character : std::string_view{};
}

}  // namespace bqemu
