#pragma once

#include <cstdint>
#include <string>

namespace bqemu::monitor {

/// A waveform viewer shows the start of a text, and the news is at the end.
inline std::string caption_tail(const std::string& text) {
  constexpr std::size_t kLongest = 72;
  if (text.empty()) return "-";
  if (text.size() <= kLongest) return text;
  return "..." + text.substr(text.find(' ', text.size() - kLongest));
}

/// FNV-1a, so that a waveform gives one text one number without a table of them.
inline std::int64_t caption_number(const std::string& text) {
  std::uint32_t hash = 0x811C9DC5;
  for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 0x01000193;
  return hash >> 1;
}

}  // namespace bqemu::monitor
