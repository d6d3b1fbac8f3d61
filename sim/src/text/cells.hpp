#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace bqemu {

using Cells = std::vector<std::string>;

/// The trimmed, unquoted cells of one record. Used again for each row, it allocates nothing.
class CellRow {
 public:
  CellRow() = default;
  CellRow(CellRow&&) = default;
  CellRow& operator=(CellRow&&) = default;

  /// The delimiter ' ' stands for any run of spaces and tabs. False if a quote stays open.
  bool split(std::string_view record, char delimiter);

  /// Splits the row again if it is one quoted cell that holds it all. A spreadsheet saves rows in
  /// this way when it did not know their delimiter.
  bool unwrap(char delimiter);

  /// Empty past the end of the row.
  std::string_view operator[](std::size_t index) const {
    return index < cells_.size() ? cells_[index] : std::string_view{};
  }
  std::size_t size() const { return cells_.size(); }
  std::string_view back() const { return cells_.back(); }
  const std::string_view* begin() const { return cells_.data(); }
  const std::string_view* end() const { return cells_.data() + cells_.size(); }
  Cells copy() const { return {begin(), end()}; }

  void pop_back() { cells_.pop_back(); }
  void pop_front() { cells_.erase(cells_.begin()); }

 private:
  bool split_plain(char delimiter);
  bool split_any(char delimiter);
  void add(std::string_view cell, bool quoted);

  std::vector<char> bytes_;  // unlike a string's, they stay where they are when the row is moved
  std::vector<std::string_view> cells_;
  bool quoted_ = false;
};

/// As CellRow does it, for cells that are to be kept.
Cells split_cells(std::string_view record, char delimiter, bool unwrap = false);

/// For a row of numbers. Where there is a tab, a semicolon or a bar, a comma is a decimal mark.
char delimiter_of(std::string_view row);

inline constexpr std::size_t kMostLinesInRecord = 100;

/// Whether a quoted cell runs on into the next line, with any of these delimiters.
bool has_open_quote(std::string_view record, std::string_view delimiters);

bool is_comment(std::string_view line);

/// Empty past the end of the row.
inline std::string_view cell_at(const Cells& cells, std::size_t index) {
  return index < cells.size() ? cells[index] : std::string_view{};
}

inline bool is_mark(char c) {
  return c == '.' || c == ',';
}

inline bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

/// Whether the text opens as a number, a clock time or a numeric date does.
inline bool starts_like_number(std::string_view text) {
  for (const char c : text) {
    if (c != '+' && c != '-' && !is_mark(c)) return is_digit(c);
  }
  return false;
}

/// Whether it does that, or is a date that opens with its month's name.
bool is_figure(std::string_view cell);

/// Whether a number has only zeros before its exponent.
bool is_zero(std::string_view number);

/// Whether it is what tools write for no value, such as "N/A" or "NaN".
bool is_word_for_gap(std::string_view cell);

inline bool is_gap(std::string_view cell) {
  return cell.empty() || (!starts_like_number(cell) && is_word_for_gap(cell));
}

/// The lower-case words of a heading or label: "TestTime_2(s)" has test, time, 2 and s.
std::vector<std::string> words_of(std::string_view text);

/// Those words run together, so that spacing, punctuation and letter case do not matter.
std::string key_of(std::string_view text);

/// Whether `word` is in a space-separated list.
bool is_listed(std::string_view word, std::string_view list);

/// Whether one of the text's words is.
bool has_word(std::string_view text, std::string_view list);

/// Whether the heading is that of a column of row numbers, such as "Index" or "Rec#".
bool numbers_rows(std::string_view heading);

inline bool contains(std::string_view text, std::initializer_list<std::string_view> any_of) {
  return std::ranges::any_of(any_of, [&](auto part) { return text.find(part) != text.npos; });
}

void replace_all(std::string& text, std::string_view from, std::string_view to);

}  // namespace bqemu
