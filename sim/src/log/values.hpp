#pragma once

#include <optional>
#include <string_view>

#include "log/columns.hpp"
#include "text/number.hpp"

namespace bqemu::logs {

/// Reads the figures of a log, all with one decimal mark.
class ValueReader {
 public:
  /// Reads ahead until a row shows the mark, unless `given_mark` is set.
  ValueReader(const Layout& layout, const Columns& columns, std::optional<char> given_mark);

  /// The cell's figure in seconds, amperes, degrees Celsius or volts. A unit in the cell overrides
  /// the column's. Throws FixableError for anything else, and for what no battery does.
  template <typename Real>
  Real read(std::string_view cell, const Column& column) const {
    ShortNumber number;
    const Real value = number.parse(cell, mark_.value_or('\0')) && column.unit != nullptr
                           ? number.value<Real>() * std::get<Real>(column.scale) + column.offset
                           : static_cast<Real>(read_in_any_form(cell, column));
    const auto [least, most] = kRanges[static_cast<std::size_t>(column.role)];
    if (value < least || value > most) throw range_error(cell, column);
    return value;
  }

  bool has_decimal_commas() const { return mark_ == ','; }

 private:
  // By Role. Past these a figure is a wrong unit or a broken sensor. The time's is far past any
  // date, yet small enough that a second still counts.
  static constexpr std::array<std::pair<double, double>, 4> kRanges{
      {{-1e12, 1e12}, {-1e4, 1e4}, {-100, 200}, {-1000, 1000}}};

  long double read_in_any_form(std::string_view cell, const Column& column) const;
  static FixableError range_error(std::string_view cell, const Column& column);

  std::optional<char> mark_;  // unset if nothing in the log shows it
  bool mark_is_given_;
};

}  // namespace bqemu::logs
