#include "bqemu/xml.hpp"

#include "support/utf8.hpp"

namespace bqemu {
namespace {

// The length of the UTF-8 sequence that starts `text`, or 0 if XML may not hold it.
std::size_t character_length(std::string_view text) {
  const std::string_view character = first_character(text);
  const bool is_control = character < " " && character != "\t" && character != "\n";
  return is_control || character == "\uFFFE" || character == "\uFFFF" ? 0 : character.size();
}

}  // namespace

std::string escape_xml(std::string_view text) {
  std::string escaped;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    switch (text.front()) {
      case '&': escaped += "&amp;"; break;
      case '<': escaped += "&lt;"; break;
      case '>': escaped += "&gt;"; break;
      case '"': escaped += "&quot;"; break;
      default: escaped += length == 0 ? "\uFFFD" : text.substr(0, length);
    }
    text.remove_prefix(length == 0 ? 1 : length);
  }
  return escaped;
}

}  // namespace bqemu
