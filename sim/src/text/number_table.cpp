#include "text/number_table.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>

#include "text/line_reader.hpp"
#include "text/number.hpp"

namespace bqemu {

NumberTable read_number_table(const std::filesystem::path& path, std::size_t columns) {
  const auto is_number = [](const std::string& cell) {
    return parse_plain_number(cell).has_value();
  };
  NumberTable table;
  LineReader lines(path);
  while (const std::optional<std::string_view> line = lines.next()) {
    Cells cells = split_cells(*line, delimiter_of(*line), true);
    std::erase(cells, "");
    if (cells.empty() || is_comment(*line) || cells == table.headings) continue;
    if (table.rows.empty() && std::ranges::none_of(cells, is_number)) {
      if (cells.size() == columns) table.headings = cells;
      continue;
    }
    if (table.rows.size() == NumberTable::kMostRows) {
      throw InputError(lines.where(),
                       fmt::format("a table has at most {} rows", table.rows.size()));
    }
    if (cells.size() != columns) {
      throw InputError(lines.where(), fmt::format("the row has {}, not {}",
                                                  counted(cells.size(), "cell"), columns));
    }
    NumberTable::Row& row = table.rows.emplace_back(NumberTable::Row{lines.line()});
    for (const std::string& cell : cells) {
      const std::optional<long double> number = parse_plain_number(cell);
      if (!number || std::abs(*number) > std::numeric_limits<double>::max())
        throw InputError(lines.where(), quote(cell) + " is not a number");
      row.numbers.push_back(static_cast<double>(*number));
    }
  }
  return table;
}

}  // namespace bqemu
