#pragma once

// Numbers as people and instruments write them. Long double keeps the nanoseconds of a Unix time.

#include <optional>
#include <string_view>

namespace bqemu {

/// Takes a finite number, with any sign and exponent, from the front of `text`.
std::optional<long double> take_number(std::string_view& text, char decimal_mark);

/// A whole cell, which may have marks between its thousands: "-1'234.5".
std::optional<long double> parse_number(std::string_view cell, char decimal_mark);

/// A whole cell without thousands, whose decimal mark is a point or a comma.
std::optional<long double> parse_plain_number(std::string_view cell);

/// "1.5" of "1.5 mA".
std::string_view up_to_last_digit(std::string_view cell);

/// The decimal mark that this cell can only have. "0,5" and "1.234,5" show one; "1,234" does not.
std::optional<char> decimal_mark_shown(std::string_view cell);

/// The point or comma in a cell such as "1,234", which could be either kind of mark.
std::optional<char> ambiguous_mark(std::string_view cell);

}  // namespace bqemu
