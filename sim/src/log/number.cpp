#include "log/number.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

#include "bqemu/error.hpp"
#include "log/cells.hpp"
#include "support/text.hpp"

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
  if (digits.size() > 7 || !is_grouped(digits)) return std::nullopt;
  const char mark = digits[digits.size() - 4];
  return mark == '.' || mark == ',' ? std::optional(mark) : std::nullopt;
}

std::optional<long double> read(std::string_view digits, char decimal_mark) {
  if (digits.empty() || !(is_digit(digits[0]) || digits[0] == decimal_mark)) return std::nullopt;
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
  const std::size_t last = cell.find_last_of("0123456789");
  return last == std::string_view::npos ? 0 : last + 1;
}

long double parse_number(std::string_view cell, const NumberStyle& style) {
  const std::string_view digits = without_sign(cell);
  // Even among decimal points, "1,234" is as likely a slip as a thousand.
  if (const auto mark = doubtful_mark(digits); mark && mark != style.decimal_mark) {
    if (!style.from_user) {
      throw InputError(fmt::format(
          "the mark in {} could set off decimals or thousands: give --decimal-mark point or comma",
          quote(cell)));
    }
  }
  const char mark = style.decimal_mark.value_or('.');
  if (const auto value = read(digits, mark)) return cell.starts_with('-') ? -*value : *value;
  if (cell.empty()) throw InputError("the cell is empty");
  if (read(digits, mark == '.' ? ',' : '.')) {
    throw InputError(fmt::format("{} is not a number in a log with decimal {} (--decimal-mark)",
                                 quote(cell), mark == '.' ? "points" : "commas"));
  }
  throw InputError(fmt::format("{} is not a number", quote(cell)));
}

}  // namespace

std::optional<char> decimal_mark_shown(std::string_view cell) {
  cell = cell.substr(0, end_of_digits(cell));
  if (cell.find_first_of(".,") == std::string_view::npos) return std::nullopt;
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
  if (unit == nullptr) throw InputError(missing_unit(column));
  return number * unit->scale + unit->offset;
}

}  // namespace bqemu::logs
