#include "text/cells.hpp"

#include <algorithm>

#include "text/text.hpp"
#include "text/timestamp.hpp"

namespace bqemu {
namespace {

std::size_t cell_end(std::string_view text, std::size_t from, char delimiter) {
  const char other = delimiter == ' ' ? '\t' : delimiter;
  while (from < text.size() && text[from] != delimiter && text[from] != other) ++from;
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
std::string tidy(std::string cell) {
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

bool CellRow::split(std::string_view record, char delimiter) {
  quoted_ = record.starts_with('"');
  if (delimiter == ' ') record = trim(record);
  bytes_.assign(record.begin(), record.end());
  cells_.clear();
  return split_plain(delimiter) || split_any(delimiter);
}

// Most rows are figures with nothing to trim, unquote or tidy.
bool CellRow::split_plain(char delimiter) {
  if (delimiter == ' ') return false;
  const char *first = bytes_.data(), *const end = first + bytes_.size();
  for (const char* at = first; at != end; ++at) {
    const char c = *at;
    if (c == delimiter) {
      cells_.emplace_back(first, at - first);
      first = at + 1;
    } else if (static_cast<signed char>(c) <= '"') {
      const bool inner_space = c == ' ' && at != first && at + 1 != end && at[1] != delimiter;
      if (!inner_space) return false;
    }
  }
  cells_.emplace_back(first, end);
  return true;
}

bool CellRow::split_any(char delimiter) {
  cells_.clear();
  bool closed = true;
  for (std::string_view rest(bytes_.data(), bytes_.size());;) {
    while (rest.starts_with(' ') || (delimiter != '\t' && rest.starts_with('\t'))) {
      rest.remove_prefix(1);
    }
    const std::size_t close = rest.starts_with('"') ? closing_quote(rest) : 0;
    closed = closed && close != rest.npos;
    const bool has_quotes = close != 0 && close != rest.npos;
    std::size_t end = has_quotes ? cell_end(rest, close, delimiter) : 0;
    const bool quoted = has_quotes && trim(rest.substr(close, end - close)) == "\"";
    if (!quoted) end = cell_end(rest, 0, delimiter);
    add(trim(quoted ? rest.substr(1, close - 1) : rest.substr(0, end)), quoted);
    if (end == rest.size()) return closed;
    rest.remove_prefix(end + 1);
  }
}

// A cell only ever gets shorter, so it is mended where it stands.
void CellRow::add(std::string_view cell, bool quoted) {
  if (std::ranges::any_of(cell,
                          [&](unsigned char c) { return c >= 0x80 || (quoted && c == '"'); })) {
    std::string mended = tidy(std::string(cell));
    if (quoted) replace_all(mended, "\"\"", "\"");
    std::ranges::copy(mended, bytes_.begin() + (cell.data() - bytes_.data()));
    cell = cell.substr(0, mended.size());
  }
  cells_.push_back(cell);
}

bool CellRow::unwrap(char delimiter) {
  if (!quoted_ || cells_[0].find(delimiter) == std::string_view::npos ||
      !std::all_of(begin() + 1, end(), [](std::string_view cell) { return cell.empty(); })) {
    return false;
  }
  split(std::string(cells_[0]), delimiter);
  return true;
}

Cells split_cells(std::string_view record, char delimiter, bool unwrap) {
  CellRow row;
  row.split(record, delimiter);
  if (unwrap) row.unwrap(delimiter);
  return row.copy();
}

char delimiter_of(std::string_view row) {
  for (const char delimiter : {'\t', ';', '|'}) {
    if (row.find(delimiter) != std::string_view::npos) return delimiter;
  }
  return ',';
}

bool has_open_quote(std::string_view record, std::string_view delimiters) {
  if (record.find('"') == std::string_view::npos) return false;
  const auto is_open = [&](char delimiter) { return !CellRow().split(record, delimiter); };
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

bool is_word_for_gap(std::string_view cell) {
  return cell != "nA" && is_listed(lower(cell), "na n/a #n/a nan -nan null none - --");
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

bool has_word(std::string_view text, std::string_view list) {
  return std::ranges::any_of(words_of(text),
                             [&](const auto& word) { return is_listed(word, list); });
}

bool numbers_rows(std::string_view heading) {
  return heading == "#" ||
         is_listed(key_of(heading),
                   "n no nr number index idx row rec record sample samples point datapoint");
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

}  // namespace bqemu
