#include "text/number_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "text/cells.hpp"
#include "text/line_reader.hpp"
#include "text/number.hpp"

namespace bqemu {
namespace {

// Empty unless these cells have every name.
std::vector<std::size_t> columns_of(const std::vector<std::string>& names, const Cells& cells) {
  std::vector<std::size_t> columns;
  for (const std::string& name : names) {
    const auto found = std::ranges::find_if(
        cells, [&](const std::string& cell) { return key_of(cell) == key_of(name); });
    if (found == cells.end()) return {};
    columns.push_back(static_cast<std::size_t>(found - cells.begin()));
  }
  return columns;
}

double number_in(std::string_view cell, const Location& where) {
  const std::optional<long double> number = parse_plain_number(cell);
  if (!number || !(std::abs(*number) <= std::numeric_limits<double>::max())) {
    throw InputError(where, quote(cell) + " is not a number");
  }
  return static_cast<double>(*number);
}

}  // namespace

std::vector<NumberRow> read_number_table(const std::filesystem::path& path,
                                         const std::vector<std::string>& names,
                                         std::size_t most_rows) {
  std::vector<NumberRow> rows;
  std::vector<std::size_t> columns;
  Cells headings;
  LineReader lines(path);
  while (const std::optional<std::string_view> line = lines.next()) {
    Cells cells = split_cells(*line, delimiter_of(*line), true);
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    if (cells.empty() || is_comment(*line) || cells == headings) continue;
    if (columns.empty()) {
      columns = columns_of(names, headings = cells);
      continue;
    }
    if (rows.size() == most_rows) {
      throw InputError(lines.where(), fmt::format("this table has at most {} rows", most_rows));
    }
    if (cells.size() > headings.size()) {
      throw InputError(lines.where(), fmt::format("the row has {} cells under {} headings",
                                                  cells.size(), headings.size()));
    }
    NumberRow& row = rows.emplace_back(NumberRow{lines.line(), {}});
    for (const std::size_t column : columns) {
      row.numbers.push_back(number_in(cell_at(cells, column), lines.where()));
    }
  }
  if (columns.empty()) {
    throw InputError({path.string(), 1},
                     fmt::format("the headings must include {}", fmt::join(names, " and ")));
  }
  return rows;
}

}  // namespace bqemu
