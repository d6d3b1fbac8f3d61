#pragma once

// Numbers as people and instruments write them. Long double keeps the nanoseconds of a Unix time.

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace bqemu {

/// These are exact in a long double, and so is any number of 19 digits.
inline constexpr auto kPowersOfTen = [] {
  std::array<long double, 28> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = powers[i - 1] * 10;
  return powers;
}();

/// The commonest kind of cell, for loops over millions: a few digits, a mark and perhaps a minus.
class ShortNumber {
 public:
  /// False for any other cell, which parse_number() may still read.
  bool parse(std::string_view cell, char decimal_mark) {
    constexpr std::size_t kMostDigits = 18;
    const bool negative = !cell.empty() && cell[0] == '-';
    const char *at = cell.data() + (negative ? 1 : 0), *const end = cell.data() + cell.size();
    if (at == end || cell.size() > kMostDigits || *at == decimal_mark) return false;
    std::int64_t digits = 0;
    const char* mark = nullptr;
    for (; at != end; ++at) {
      if (const auto digit = static_cast<unsigned char>(*at - '0'); digit < 10) {
        digits = digits * 10 + digit;
      } else if (*at == decimal_mark && mark == nullptr) {
        mark = at;
      } else {
        return false;
      }
    }
    digits_ = negative ? -digits : digits;
    decimals_ = mark != nullptr ? end - mark - 1 : 0;
    return true;
  }

  long double value() const { return static_cast<long double>(digits_) / kPowersOfTen[decimals_]; }

 private:
  std::int64_t digits_ = 0, decimals_ = 0;
};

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
