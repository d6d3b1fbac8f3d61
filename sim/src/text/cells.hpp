#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace bqemu::logs {

using Cells = std::vector<std::string>;

/// Splits a record into trimmed, unquoted cells. The delimiter ' ' stands for any run of spaces
/// and tabs. Returns false if a quote is still open at the end.
bool split_cells(std::string_view record, char delimiter, Cells& cells);

/// Splits the row again if `cells`, as split from `record`, are one quoted cell that holds it all.
/// A spreadsheet saves rows in this way when it did not know their delimiter.
bool unwrap_row(std::string_view record, char delimiter, Cells& cells);

inline constexpr std::size_t kMostLinesInRecord = 100;

/// Whether a quoted cell runs on into the next line, with any of these delimiters.
bool has_open_quote(std::string_view record, std::string_view delimiters);

bool is_comment(std::string_view line);

/// Empty past the end of the row.
std::string_view cell_at(const Cells& cells, std::size_t index);

/// Whether the text opens as a number, a clock time or a numeric date does.
bool starts_like_number(std::string_view text);

/// Whether it does that, or is a date that opens with its month's name.
bool is_figure(std::string_view cell);

/// Whether a number has only zeros before its exponent.
bool is_zero(std::string_view number);

/// Whether the cell is empty, or has what tools write for no value, such as "N/A" or "NaN".
bool is_gap(std::string_view cell);

/// The lower-case words of a heading or label: "TestTime_2(s)" has test, time, 2 and s.
std::vector<std::string> words_of(std::string_view text);

/// Those words run together, so that spacing, punctuation and letter case do not matter.
std::string key_of(std::string_view text);

/// Whether `word` is in a space-separated list.
bool is_listed(std::string_view word, std::string_view list);

void replace_all(std::string& text, std::string_view from, std::string_view to);

inline bool is_mark(char c) {
  return c == '.' || c == ',';
}

inline bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

}  // namespace bqemu::logs
