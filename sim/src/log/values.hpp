#pragma once

#include <optional>
#include <string_view>

#include "log/columns.hpp"

namespace bqemu::logs {

/// Reads the figures of a log, all with one decimal mark.
class ValueReader {
 public:
  /// Reads ahead until a row shows the mark, unless `given_mark` is set.
  ValueReader(const Layout& layout, const Columns& columns, std::optional<char> given_mark);

  /// The cell's figure in seconds, amperes, degrees Celsius or volts. A unit in the cell overrides
  /// the column's. Throws FixableError for anything else, and for what no battery does.
  long double read(std::string_view cell, const Column& column) const;

  bool has_decimal_commas() const { return mark_ == ','; }

 private:
  long double read_with_any_unit(std::string_view cell, const Column& column) const;

  std::optional<char> mark_;  // unset if nothing in the log shows it
  bool mark_is_given_;
};

}  // namespace bqemu::logs
