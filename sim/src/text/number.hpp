#pragma once

#include <optional>
#include <string_view>

#include "log/columns.hpp"

namespace bqemu::logs {

struct NumberStyle {
  std::optional<char> decimal_mark;  ///< Unset if nothing in the log shows it.
  bool from_user = false;
};

/// The decimal mark that this cell can only have. "0,5" and "1.234,5" show one; "1,234" does not.
std::optional<char> decimal_mark_shown(std::string_view cell);

/// The cell's finite number in seconds, amperes, degrees Celsius or volts. A unit in the cell
/// overrides the column's. Throws Doubt, without a location, for anything else or in doubt.
long double parse_value(std::string_view cell, const Column& column, const NumberStyle& style);

}  // namespace bqemu::logs
