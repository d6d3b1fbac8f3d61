#include "text/cells.hpp"

#include <algorithm>

#include "text/text.hpp"
#include "text/timestamp.hpp"

namespace bqemu::logs {
namespace {

bool separates(char c, char delimiter) {
  return c == delimiter || (delimiter == ' ' && c == '\t');
}

std::size_t cell_end(std::string_view text, std::size_t from, char delimiter) {
  while (from < text.size() && !separates(text[from], delimiter)) ++from;
  return from;
}

// Two quotes in a row stand for one inside the cell.
std::size_t closing_quote(std::string_view text) {
  std::size_t at = text.find('"', 1);
  while (at != std::string_view::npos && text.substr(at).starts_with("\"\""))
    at = text.find('"', at + 2);
  return at;
}

// East Asian keyboards type ASCII's characters as U+FF01 to U+FF5E.
std::string with_narrow_letters(std::string_view text) {
  std::string narrow;
  while (!text.empty()) {
    const std::string_view bytes = text.substr(0, 3);
    const bool wide = bytes.size() == 3 && bytes >= "\uFF01" && bytes <= "\uFF5E";
    narrow += wide ? static_cast<char>(((bytes[1] & 1) << 6 | (bytes[2] & 0x3F)) + ' ') : text[0];
    text.remove_prefix(wide ? 3 : 1);
  }
  return narrow;
}

// Cells pasted from web pages and reports carry typographic spaces and minus signs.
std::string tidy(std::string_view text) {
  std::string cell(trim(text));
  if (std::ranges::all_of(cell, [](unsigned char c) { return c < 0x80; })) return cell;
  for (const std::string_view space : {"\u00A0", "\u2009", "\u202F"}) replace_all(cell, space, " ");
  replace_all(cell, "\u200B", "");
  replace_all(cell, "\u2212", "-");
  return with_narrow_letters(trim(cell));
}

enum class Letter { kNone, kLower, kUpper, kDigit };

Letter kind_of(char c) {
  if (is_digit(c)) return Letter::kDigit;
  if (c >= 'A' && c <= 'Z') return Letter::kUpper;
  const bool beyond_ascii = static_cast<unsigned char>(c) >= 0x80;
  return beyond_ascii || (c >= 'a' && c <= 'z') ? Letter::kLower : Letter::kNone;
}

}  // namespace

bool split_cells(std::string_view record, char delimiter, Cells& cells) {
  cells.clear();
  if (delimiter == ' ') record = trim(record);
  bool closed = true;
  for (;;) {
    while (record.starts_with(' ') || (delimiter != '\t' && record.starts_with('\t'))) {
      record.remove_prefix(1);
    }
    const std::size_t close = record.starts_with('"') ? closing_quote(record) : 0;
    closed = closed && close != std::string_view::npos;
    std::size_t end = close == std::string_view::npos ? 0 : cell_end(record, close, delimiter);
    if (close != 0 && close != std::string_view::npos &&
        trim(record.substr(close, end - close)) == "\"") {
      cells.push_back(tidy(record.substr(1, close - 1)));
      replace_all(cells.back(), "\"\"", "\"");
    } else {
      end = cell_end(record, 0, delimiter);
      cells.push_back(tidy(record.substr(0, end)));
    }
    if (end == record.size()) return closed;
    record.remove_prefix(end + 1);
  }
}

bool unwrap_row(std::string_view record, char delimiter, Cells& cells) {
  if (!record.starts_with('"') || cells[0].find(delimiter) == std::string::npos ||
      !std::all_of(cells.begin() + 1, cells.end(), [](const auto& cell) { return cell.empty(); })) {
    return false;
  }
  const std::string row = std::move(cells[0]);
  split_cells(row, delimiter, cells);
  return true;
}

bool has_open_quote(std::string_view record, std::string_view delimiters) {
  if (record.find('"') == std::string_view::npos) return false;
  Cells cells;
  const auto is_open = [&](char delimiter) { return !split_cells(record, delimiter, cells); };
  return std::ranges::count(record, '"') % 2 != 0 && !is_comment(record) &&
         std::ranges::any_of(delimiters, is_open);
}

bool is_comment(std::string_view line) {
  if (!line.empty() && is_digit(line[0])) return false;
  line = trim(line);
  // A spreadsheet's error in the first column is a bad cell, not a comment.
  for (const auto* error : {"#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NAME?"}) {
    if (line.starts_with(error)) return false;
  }
  return line.starts_with('#') || line.starts_with('%') || line.starts_with("//");
}

std::string_view cell_at(const Cells& cells, std::size_t index) {
  return index < cells.size() ? cells[index] : std::string_view{};
}

bool starts_like_number(std::string_view text) {
  for (const char c : text) {
    if (c != '+' && c != '-' && !is_mark(c)) return is_digit(c);
  }
  return false;
}

bool is_figure(std::string_view cell) {
  return starts_like_number(cell) || parse_timestamp(cell);
}

bool is_zero(std::string_view number) {
  for (const char c : number) {
    if (c == 'e' || c == 'E') break;
    if (is_digit(c) && c != '0') return false;
  }
  return true;
}

bool is_gap(std::string_view cell) {
  if (starts_like_number(cell) || cell == "nA") return false;
  return cell.empty() || is_listed(lower(cell), "na n/a #n/a nan -nan null none - --");
}

std::vector<std::string> words_of(std::string_view text) {
  std::vector<std::string> words;
  Letter previous = Letter::kNone;
  for (const char c : text) {
    const Letter kind = kind_of(c);
    const bool continues =
        kind == previous || (kind == Letter::kLower && previous == Letter::kUpper);
    previous = kind;
    if (kind == Letter::kNone) continue;
    if (!continues) words.emplace_back();
    words.back() += c;
  }
  for (std::string& word : words) word = lower(word);
  return words;
}

std::string key_of(std::string_view text) {
  std::string key = lower(text);
  std::erase_if(key, [](char c) { return kind_of(c) == Letter::kNone; });
  return key;
}

bool is_listed(std::string_view word, std::string_view list) {
  while (!list.empty()) {
    const std::size_t end = std::min(list.find(' '), list.size());
    if (list.substr(0, end) == word) return true;
    list.remove_prefix(std::min(end + 1, list.size()));
  }
  return false;
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::string result;
  std::size_t done = 0;
  for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from, done)) {
    result.append(text, done, at - done).append(to);
    done = at + from.size();
  }
  if (done > 0) text = std::move(result.append(text, done));
}

}  // namespace bqemu::logs
