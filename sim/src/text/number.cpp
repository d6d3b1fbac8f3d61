#include "text/number.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <string>

#include "bqemu/error.hpp"
#include "text/cells.hpp"
#include "text/text.hpp"

namespace bqemu::logs {
namespace {

constexpr std::string_view kGroupMarks = ".,' ";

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

// The point or comma in "1,234", which could be either kind of mark.
std::optional<char> doubtful_mark(std::string_view digits) {
  if (digits.size() < 5 || digits.size() > 7) return std::nullopt;
  const char mark = digits[digits.size() - 4];
  return is_mark(mark) && is_grouped(digits) ? std::optional(mark) : std::nullopt;
}

// Most cells are a few digits and a mark. Both figures are exact, so their quotient is rounded as
// from_chars would round it, in a fraction of the time.
std::optional<long double> read_short(std::string_view digits, char decimal_mark) {
  if (digits.size() > 19 || !is_digit(digits[0])) return std::nullopt;
  std::uint64_t value = 0, divisor = 0;
  for (const char c : digits) {
    if (is_digit(c)) {
      value = value * 10 + static_cast<unsigned>(c - '0');
      divisor *= 10;
    } else if (c == decimal_mark && divisor == 0) {
      divisor = 1;
    } else {
      return std::nullopt;
    }
  }
  return static_cast<long double>(value) / std::max<std::uint64_t>(divisor, 1);
}

std::optional<long double> read(std::string_view digits, char decimal_mark) {
  if (digits.empty() || !(is_digit(digits[0]) || digits[0] == decimal_mark)) return std::nullopt;
  if (const auto value = read_short(digits, decimal_mark)) return value;
  const std::size_t mark = std::min(digits.find(decimal_mark), digits.size());
  std::string plain(digits.substr(0, mark));
  if (plain.find_first_of(kGroupMarks) != std::string_view::npos) {
    if (!is_grouped(plain)) return std::nullopt;
    std::erase_if(plain, [](char c) { return !is_digit(c); });
  }
  if (mark < digits.size()) plain.append(".").append(digits.substr(mark + 1));
  // Long double keeps the nanoseconds of a Unix time.
  long double value = 0;
  const char* const last = plain.data() + plain.size();
  const auto [end, error] = std::from_chars(plain.data(), last, value);
  if (error != std::errc{} || end != last || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::size_t end_of_digits(std::string_view cell) {
  return static_cast<std::size_t>(cell.rend() - std::find_if(cell.rbegin(), cell.rend(), is_digit));
}

Doubt mark_doubt(const std::string& problem) {
  return {problem, remedies_for("decimal-mark", {"point", "comma"})};
}

long double parse_number(std::string_view cell, const NumberStyle& style) {
  const std::string_view digits = without_sign(cell);
  // Even among decimal points, "1,234" is as likely a slip as a thousand.
  if (const auto mark = doubtful_mark(digits);
      mark && mark != style.decimal_mark && !style.from_user) {
    throw mark_doubt(
        fmt::format("the mark in {} could set off decimals or thousands", quote(cell)));
  }
  const char mark = style.decimal_mark.value_or('.');
  if (const auto value = read(digits, mark)) return cell.starts_with('-') ? -*value : *value;
  if (cell.empty()) throw Doubt("the cell is empty", {});
  if (read(digits, mark == '.' ? ',' : '.')) {
    throw mark_doubt(fmt::format("{} is not a number in a log with decimal {}", quote(cell),
                                 mark == '.' ? "points" : "commas"));
  }
  throw Doubt(fmt::format("{} is not a number", quote(cell)), {});
}

}  // namespace

std::optional<char> decimal_mark_shown(std::string_view cell) {
  cell = cell.substr(0, end_of_digits(cell));
  if (std::ranges::none_of(cell, is_mark)) return std::nullopt;
  const bool point = read(without_sign(cell), '.').has_value();
  const bool comma = read(without_sign(cell), ',').has_value();
  if (point == comma) return std::nullopt;
  return point ? '.' : ',';
}

long double parse_value(std::string_view cell, const Column& column, const NumberStyle& style) {
  const std::size_t end = end_of_digits(cell);
  const std::string_view suffix = trim(cell.substr(end));
  const bool may_be_unit = end > 0 && !suffix.empty() && key_of(suffix).size() == suffix.size();
  const Unit* own_unit = may_be_unit ? find_unit(column.role, suffix) : nullptr;
  const long double number = parse_number(own_unit != nullptr ? cell.substr(0, end) : cell, style);
  const Unit* unit = own_unit != nullptr ? own_unit : column.unit;
  if (unit == nullptr) throw missing_unit(column);
  return number * (own_unit != nullptr ? 1 : column.period) * unit->scale + unit->offset;
}

}  // namespace bqemu::logs
