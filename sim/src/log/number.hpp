#pragma once

#include <optional>
#include <string_view>

namespace bqemu::logs {

struct NumberStyle {
  std::optional<char> decimal_mark;  ///< Unset if nothing in the log shows it.
  bool from_user = false;
};

/// The decimal mark that this cell can only have. "0,5" and "1.234,5" show one; "1,234" does not.
std::optional<char> decimal_mark_shown(std::string_view cell);

/// A finite number. Throws InputError, without a location, for anything else or anything in doubt.
long double parse_number(std::string_view cell, const NumberStyle& style);

}  // namespace bqemu::logs
