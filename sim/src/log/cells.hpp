#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace bqemu::logs {

using Cells = std::vector<std::string>;

/// Splits a record into trimmed, unquoted cells. The delimiter ' ' stands for any run of spaces
/// and tabs. Returns false if a quote is still open at the end.
bool split_cells(std::string_view record, char delimiter, Cells& cells);

/// Empty past the end of the row.
std::string_view cell_at(const Cells& cells, std::size_t index);

/// Whether the text opens as a number, a clock time or a numeric date does.
bool starts_like_number(std::string_view text);

/// The lower-case words of a heading or label: "TestTime_2(s)" has test, time, 2 and s.
std::vector<std::string> words_of(std::string_view text);

/// Those words run together, so that spacing, punctuation and letter case do not matter.
std::string key_of(std::string_view text);

/// Whether `word` is in a space-separated list.
bool is_listed(std::string_view word, std::string_view list);

void replace_all(std::string& text, std::string_view from, std::string_view to);

inline bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

}  // namespace bqemu::logs
