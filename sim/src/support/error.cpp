#include "bqemu/error.hpp"

#include <fmt/core.h>

#include <utility>

namespace bqemu {

std::string to_string(const Location& where) {
  return where.line == 0 ? where.file : fmt::format("{}:{}", where.file, where.line);
}

InputError::InputError(const std::string& cause) : std::runtime_error(cause), cause_(cause) {}

InputError::InputError(Location where, const std::string& cause)
    : std::runtime_error(fmt::format("{}: {}", to_string(where), cause)),
      where_(std::move(where)),
      cause_(cause) {}

std::string quote(std::string_view text) {
  constexpr std::size_t kLongest = 60;
  std::string shown = "'";
  for (const char c : text.substr(0, kLongest)) {
    const auto byte = static_cast<unsigned char>(c);
    shown += byte >= 0x20 && byte < 0x7F ? std::string(1, c) : fmt::format("\\x{:02X}", byte);
  }
  return shown + (text.size() > kLongest ? "...'" : "'");
}

}  // namespace bqemu
