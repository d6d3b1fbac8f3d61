#include "log/columns.hpp"

#include <fmt/format.h>

#include "text/text.hpp"

namespace bqemu::logs {

std::string with_advice(std::string problem, const std::vector<SuggestedFlag>& flags) {
  for (const auto& [name, values] : flags) {
    if (values.empty()) continue;
    problem += contains(problem, {": give --"}) ? ", or --" : ": give --";
    problem += name + " " + list_choices(values);
  }
  return problem;
}

long double Columns::read(const Column& column, std::string_view cell) const {
  // By Role. Past these a figure is a wrong unit or a broken sensor. The time's is far past any
  // date, yet small enough that a second still counts.
  static constexpr std::array<std::pair<double, double>, 4> kRanges{
      {{-1e12, 1e12}, {-1e4, 1e4}, {-100, 200}, {-1000, 1000}}};
  ShortNumber number;
  const long double value =
      column.unit != nullptr && number.parse(cell, decimal_mark.value_or('\0'))
          ? number.value() * column.scale + column.unit->offset
          : read_in_any_form(column, cell);
  const auto [least, most] = kRanges[static_cast<std::size_t>(column.role)];
  if (const auto rounded = static_cast<double>(value); rounded >= least && rounded <= most)
    return value;
  SuggestedFlag flag = column.unit_flag();
  const std::string range = fmt::format("{:g} to {:g} {}", least, most, flag.values.front());
  if (column.unit != nullptr) std::erase(flag.values, column.unit->name);
  throw fixable(quote(cell) + " is outside the range of " + range + ", unless its unit is another",
                {flag});
}

long double Columns::read_in_any_form(const Column& column, std::string_view cell) const {
  if (cell.empty()) throw InputError("the cell is empty");
  const std::string_view digits = up_to_last_digit(cell), suffix = trim(cell.substr(digits.size()));
  const bool may_be_unit =
      !digits.empty() && !suffix.empty() && key_of(suffix).size() == suffix.size();
  const Unit* own_unit = may_be_unit ? find_unit(dimension_of(column.role), suffix) : nullptr;
  if (own_unit != nullptr) cell = digits;

  const bool commas = decimal_mark == ',';
  const std::optional<long double> number = parse_number(cell, commas ? ',' : '.');
  const auto mark_error = [&](const std::string& problem) {
    return fixable(problem,
                   {{"decimal-mark", {commas ? "comma" : "point", commas ? "point" : "comma"}}});
  };
  // Even among decimal points, "1,234" is as likely a slip as a thousand.
  if (const auto mark = ambiguous_mark(cell); mark && mark != decimal_mark && !mark_is_given) {
    throw mark_error("the mark in " + quote(cell) + " could set off decimals or thousands");
  }
  if (!number && parse_number(cell, commas ? '.' : ',')) {
    throw mark_error(quote(cell) + " is not a number in a log with decimal " +
                     (commas ? "commas" : "points"));
  }
  if (!number) throw InputError(quote(cell) + " is not a number");
  if (own_unit != nullptr) return *number * own_unit->scale + own_unit->offset;
  if (column.unit == nullptr) throw InputError(column.missing_unit);
  return *number * column.scale + column.unit->offset;
}

}  // namespace bqemu::logs
