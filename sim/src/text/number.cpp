#include "text/number.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "text/cells.hpp"

namespace bqemu {
namespace {

constexpr std::string_view kGroupMarks = ".,' ";

constexpr int kExactDigits = 19;

std::string_view without_sign(std::string_view cell) {
  return cell.substr(cell.starts_with('-') || cell.starts_with('+') ? 1 : 0);
}

// One to three digits, then threes, with the same mark before each: "12,345,678".
bool is_grouped(std::string_view digits) {
  const std::size_t first = digits.find_first_of(kGroupMarks);
  if (first == 0 || first > 3 || digits[0] == '0' || (digits.size() - first) % 4 != 0) return false;
  for (std::size_t i = 0; i < digits.size(); ++i) {
    const bool at_mark = i >= first && (i - first) % 4 == 0;
    if (at_mark ? digits[i] != digits[first] : !is_digit(digits[i])) return false;
  }
  return true;
}

std::optional<long double> parse_whole(std::string_view cell, char decimal_mark) {
  const std::optional<long double> number = take_number(cell, decimal_mark);
  return cell.empty() ? number : std::nullopt;
}

std::optional<long double> parse_long_number(std::string digits, char decimal_mark) {
  std::ranges::replace(digits, decimal_mark, '.');
  long double value = 0;
  const auto error = std::from_chars(digits.data(), digits.data() + digits.size(), value).ec;
  return error == std::errc{} ? std::optional(value) : std::nullopt;
}

}  // namespace

// One product or quotient of exact figures rounds as from_chars does, in a fraction of its time.
std::optional<long double> take_number(std::string_view& text, char decimal_mark) {
  const char *const first = without_sign(text).data(), *const end = text.data() + text.size();
  const char* at = first;
  std::uint64_t digits = 0;
  const auto take_digits = [&] {
    const char* const from = at;
    for (; at != end && is_digit(*at); ++at)
      digits = digits * 10 + static_cast<unsigned>(*at - '0');
    return at - from;
  };
  std::int64_t count = take_digits(), exponent = 0;
  if (at != end && *at == decimal_mark) {
    ++at;
    exponent = -take_digits();
    count -= exponent;
  }
  if (count == 0) return std::nullopt;
  if (end - at >= 2 && (*at == 'e' || *at == 'E')) {
    std::uint32_t power = UINT32_MAX;  // left so if it is even more
    const auto [after, error] = std::from_chars(without_sign({at + 1, end}).data(), end, power);
    if (error != std::errc::invalid_argument) {
      exponent += at[1] == '-' ? -std::int64_t{power} : power;
      at = after;
    }
  }

  auto value = static_cast<long double>(digits);
  if (count <= kExactDigits && std::abs(exponent) < std::ssize(kPowersOfTen)) {
    value = exponent < 0 ? value / kPowersOfTen[-exponent] : value * kPowersOfTen[exponent];
  } else if (const auto exact = parse_long_number({first, at}, decimal_mark)) {
    value = *exact;
  } else {
    return std::nullopt;
  }
  const bool negative = text.front() == '-';
  text = {at, end};
  return negative ? -value : value;
}

std::optional<long double> parse_number(std::string_view cell, char decimal_mark) {
  if (const auto plain = parse_whole(cell, decimal_mark)) return plain;
  const std::string_view digits = without_sign(cell);
  const std::string_view whole = digits.substr(0, digits.find(decimal_mark));
  if (!is_grouped(whole)) return std::nullopt;
  std::string plain(cell.starts_with('-') ? "-" : "");
  std::ranges::copy_if(whole, std::back_inserter(plain), is_digit);
  return parse_whole(plain.append(digits.substr(whole.size())), decimal_mark);
}

std::optional<long double> parse_plain_number(std::string_view cell) {
  const std::optional<long double> with_point = parse_whole(cell, '.');
  return with_point ? with_point : parse_whole(cell, ',');
}

std::string_view up_to_last_digit(std::string_view cell) {
  while (!cell.empty() && !is_digit(cell.back())) cell.remove_suffix(1);
  return cell;
}

std::optional<char> decimal_mark_shown(std::string_view cell) {
  cell = up_to_last_digit(cell);
  if (std::ranges::none_of(cell, is_mark)) return std::nullopt;
  const bool point = parse_number(cell, '.').has_value();
  if (point == parse_number(cell, ',').has_value()) return std::nullopt;
  return point ? '.' : ',';
}

std::optional<char> ambiguous_mark(std::string_view cell) {
  const std::string_view digits = without_sign(cell);
  if (digits.size() < 5 || digits.size() > 7) return std::nullopt;
  const char mark = digits[digits.size() - 4];
  return is_mark(mark) && is_grouped(digits) ? std::optional(mark) : std::nullopt;
}

}  // namespace bqemu
