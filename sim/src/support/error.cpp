#include "bqemu/error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "support/utf8.hpp"

namespace bqemu {
namespace {

// Controls, spaces that pass for a plain one, and marks that are invisible or reorder the text.
constexpr auto kHiddenCharacters = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"", "\x1F"},
    {"\x7F", "\u00A0"},
    {"\u00AD", "\u00AD"},
    {"\u2000", "\u200F"},
    {"\u2028", "\u202F"},
    {"\u205F", "\u206F"},
    {"\uFEFF", "\uFEFF"},
});

// The character that `text` opens with, or nothing if that cannot be shown as it is.
std::string_view printable_start(std::string_view text) {
  const std::string_view character = first_character(text);
  const bool hidden = std::ranges::any_of(kHiddenCharacters, [&](const auto& range) {
    return character >= range.first && character <= range.second;
  });
  return hidden ? std::string_view{} : character;
}

}  // namespace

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
  for (std::size_t count = 0; count < kLongest && !text.empty(); ++count) {
    const std::string_view character = printable_start(text);
    shown += character.empty() ? fmt::format("\\x{:02X}", static_cast<unsigned char>(text[0]))
                               : std::string(character);
    text.remove_prefix(std::max<std::size_t>(character.size(), 1));
  }
  return shown + (text.empty() ? "'" : "...'");
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace bqemu
