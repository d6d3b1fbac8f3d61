#include "bqemu/flash_image.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <span>

#include "bqemu/error.hpp"
#include "bqemu/output_file.hpp"
#include "text/hex.hpp"
#include "text/line_reader.hpp"
#include "text/text.hpp"

namespace bqemu {
namespace {

constexpr std::size_t kMostLines = 10'000;
constexpr std::size_t kBytesPerLine = 16;

// A block comment may run on from an earlier line, and on into the next.
std::string without_comments(std::string_view line, bool& in_block) {
  std::string code;
  while (!line.empty() && (in_block || !line.starts_with("//"))) {
    const bool delimiter = line.starts_with(in_block ? "*/" : "/*");
    if (delimiter) in_block = !in_block;
    code += in_block || delimiter ? ' ' : line.front();
    line.remove_prefix(delimiter ? 2 : 1);
  }
  return code;
}

std::size_t parse_number(const std::string& word, const Location& where) {
  std::string digits = word.substr(word.starts_with('@') ? 1 : 0);
  std::erase(digits, '_');
  std::size_t value = 0;
  const char* last = digits.data() + digits.size();
  const auto [end, error] = std::from_chars(digits.data(), last, value, 16);
  if (error != std::errc{} || end != last) {
    throw InputError(where, quote(word) + " is not a hex byte or an @address");
  }
  return value;
}

}  // namespace

FlashImage load_flash_image(const std::filesystem::path& path, std::size_t size) {
  FlashImage image(size, 0xFF);
  std::error_code ignored;
  if (std::filesystem::status(path, ignored).type() == std::filesystem::file_type::not_found) {
    return image;
  }

  LineReader lines(path);
  std::size_t address = 0;
  bool in_comment = false;
  while (const auto line = lines.next()) {
    const Location where = lines.where();
    if (where.line > kMostLines) {
      throw InputError(where, fmt::format("a flash image has at most {} lines", kMostLines));
    }
    for (const std::string& word : split_words(without_comments(*line, in_comment))) {
      const std::size_t value = parse_number(word, where);
      const bool is_address = word.starts_with('@');
      if (is_address) address = value;
      if (address >= size) {
        throw InputError(
            where,
            fmt::format("address 0x{:X} is past the end of this chip's {} bytes", address, size));
      }
      if (is_address) continue;
      if (value > 0xFF) throw InputError(where, quote(word) + " does not fit in a byte");
      image[address++] = static_cast<std::uint8_t>(value);
    }
  }
  if (in_comment) throw InputError(lines.where(), "a /* comment is never closed");
  return image;
}

void save_flash_image(const std::filesystem::path& path, const FlashImage& image) {
  OutputFile file(path);
  file.write("// bqemu flash image, format 1\n");
  for (std::size_t at = 0; at < image.size(); at += kBytesPerLine) {
    const auto row = std::span(image).subspan(at, std::min(kBytesPerLine, image.size() - at));
    file.write(fmt::format("@{:02X} {}\n", at, to_hex(row, " ")));
  }
  file.commit();
}

}  // namespace bqemu
