#pragma once

// GTKWave fills the box of a text that starts with a colour's name between question marks.

#include <string>
#include <string_view>

namespace bqemu::wave {

inline constexpr std::string_view kHostFill = "?goldenrod4?", kChipFill = "?purple4?";
inline constexpr std::string_view kFailureFill = "?red3?", kWarningFill = "?OrangeRed4?";

inline std::string filled(std::string_view fill, std::string_view text) {
  return std::string(fill).append(text);
}

inline std::string_view without_fill(std::string_view text) {
  const std::size_t end = text.starts_with('?') ? text.find('?', 1) : std::string_view::npos;
  return end == std::string_view::npos ? text : text.substr(end + 1);
}

}  // namespace bqemu::wave
