#include "log/values.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace bqemu::logs {
namespace {

std::optional<char> decimal_mark_in(const CellRow& row, const Columns& columns) {
  for (const Column* column : {&columns.time, &columns.current}) {
    if (const auto mark = decimal_mark_shown(row[column->index])) return mark;
  }
  for (const auto* column : {&columns.temperature, &columns.voltage}) {
    const std::string_view cell = *column ? row[(*column)->index] : "";
    const auto* first_mark = std::ranges::find_if(cell, is_mark);
    if (first_mark == cell.end()) continue;
    if (const auto mark = decimal_mark_shown(cell)) return mark;
    // No battery reaches thousands of volts or degrees, so here "3,812" has decimals.
    if ((*column)->unit->scale > 0.5 && starts_like_number(cell)) return *first_mark;
  }
  return std::nullopt;
}

}  // namespace

ValueReader::ValueReader(const Layout& layout, const Columns& columns,
                         std::optional<char> given_mark)
    : mark_(given_mark), mark_is_given_(given_mark) {
  Table table = columns.rows(layout);
  for (const CellRow* row = nullptr; !mark_ && (row = table.look_ahead()) != nullptr;) {
    mark_ = decimal_mark_in(*row, columns);
  }
  if (!mark_ && layout.delimiter == ',') mark_ = '.';
}

FixableError ValueReader::range_error(std::string_view cell, const Column& column) {
  const auto [least, most] = kRanges[static_cast<std::size_t>(column.role)];
  SuggestedFlag flag = column.unit_flag();
  const std::string range = fmt::format("{:g} to {:g} {}", least, most, flag.values.front());
  if (column.unit != nullptr) std::erase(flag.values, column.unit->name);
  return FixableError(
      fmt::format("{} is outside the range of {}, unless its unit is another", quote(cell), range),
      {flag});
}

long double ValueReader::read_in_any_form(std::string_view cell, const Column& column) const {
  if (cell.empty()) throw FixableError("the cell is empty");
  const std::string_view digits = up_to_last_digit(cell), suffix = trim(cell.substr(digits.size()));
  const bool may_be_unit =
      !digits.empty() && !suffix.empty() && key_of(suffix).size() == suffix.size();
  const Unit* own_unit = may_be_unit ? find_unit(dimension_of(column.role), suffix) : nullptr;
  if (own_unit != nullptr) cell = digits;

  const bool commas = has_decimal_commas();
  const std::optional<long double> number = parse_number(cell, commas ? ',' : '.');
  const auto mark_error = [&](const std::string& problem) {
    return FixableError(
        problem, {{"decimal-mark", {commas ? "comma" : "point", commas ? "point" : "comma"}}});
  };
  // Even among decimal points, "1,234" is as likely a slip as a thousand.
  if (const auto mark = ambiguous_mark(cell); mark && mark != mark_ && !mark_is_given_) {
    throw mark_error("the mark in " + quote(cell) + " could set off decimals or thousands");
  }
  if (!number && parse_number(cell, commas ? '.' : ',')) {
    throw mark_error(quote(cell) + " is not a number in a log with decimal " +
                     (commas ? "commas" : "points"));
  }
  if (!number) throw FixableError(quote(cell) + " is not a number");
  if (own_unit != nullptr) return *number * own_unit->scale + own_unit->offset;
  if (column.unit == nullptr) throw column.missing_unit();
  return *number * std::get<long double>(column.scale) + column.unit->offset;
}

}  // namespace bqemu::logs
