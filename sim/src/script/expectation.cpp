#include "script/expectation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "text/hex.hpp"
#include "text/text.hpp"

namespace bqemu::script {
namespace {

std::string hex_value(std::int64_t value, const Register& reg) {
  return fmt::format("0x{:0{}X}", static_cast<std::uint64_t>(value) & reg.mask(), 2 * reg.bytes());
}

std::string show(std::int64_t value, const Register& reg) {
  return reg.bits == 64 ? hex_value(value, reg)
                        : fmt::format("{} ({})", value, hex_value(value, reg));
}

// `order` is the sign of the actual value less the expected one, or 0 if they count as equal.
bool satisfies(const std::string& comparison, int order) {
  if (comparison == "!=") return order != 0;
  return comparison.find(order < 0 ? '<' : order > 0 ? '>' : '=') != std::string::npos;
}

std::string take_comparison(Words& words) {
  return words.choose("a comparison", {"=", "!=", "<", "<=", ">", ">="});
}

bool accept_tolerance(Words& words, const std::string& comparison) {
  return (comparison == "=" || comparison == "!=") &&
         (words.accept("+-") || words.accept("\u00B1"));
}

// Nothing for a tolerance that is not in percent.
std::optional<double> share_in(const std::string& word, Words& words) {
  if (!word.ends_with('%') && !words.accept("%")) return std::nullopt;
  return parse_percent(word.ends_with('%') ? word : word + "%", 0, 100);
}

struct Expectation {
  std::string comparison;
  std::int64_t value = 0;
  std::int64_t tolerance = 0;
  std::int64_t mask = -1;
  std::string text;

  bool met_by(std::int64_t actual) const {
    const bool equal =
        tolerance > 0 ? std::abs(actual - value) <= tolerance : ((actual ^ value) & mask) == 0;
    return satisfies(comparison, equal ? 0 : actual < value ? -1 : 1);
  }
};

std::int64_t take_tolerance(Words& words, const Register& reg, std::int64_t value) {
  constexpr double kRoundingSlack = 1e-9;  // so that 7% of 100 is 7
  const std::string word = words.take("a tolerance");
  const std::optional<double> share = share_in(word, words);
  if (!share) return parse_integer(word, 0, static_cast<std::int64_t>(reg.mask()));
  return static_cast<std::int64_t>(*share * static_cast<double>(std::abs(value)) + kRoundingSlack);
}

Expectation take_expectation(Words& words, const Register& reg) {
  Expectation expected{reg.bits == 64 ? words.choose("a comparison of IDs", {"=", "!="})
                                      : take_comparison(words)};
  expected.value = take_value(words, reg);
  expected.text =
      (expected.comparison == "=" ? "" : expected.comparison + " ") + show(expected.value, reg);
  if (expected.comparison != "=" && expected.comparison != "!=") return expected;
  if (reg.bits < 64 && accept_tolerance(words, expected.comparison)) {
    expected.tolerance = take_tolerance(words, reg, expected.value);
    expected.text += fmt::format(" +- {}", expected.tolerance);
  } else if (words.accept("mask")) {
    expected.mask = take_value(words, reg);
    expected.text += " mask " + hex_value(expected.mask, reg);
  }
  return expected;
}

}  // namespace

Register take_register(Words& words, const ChipType& type) {
  const std::string word = words.take("a register or an address");
  if (word.empty() || std::isalpha(static_cast<unsigned char>(word.front())) != 0) {
    return type.find_register(word);
  }
  const auto address =
      static_cast<std::uint16_t>(parse_integer(word, 0, type.bus == Bus::Hdq ? 0x7F : 0xFFFF));
  const Register* named = type.register_at(address);
  return named != nullptr ? *named : Register{"", address};
}

// A signed register takes its value either way: -10 or 0xF6.
std::int64_t take_value(Words& words, const Register& reg) {
  const std::string word = words.take("a value");
  if (reg.bits == 64) {
    if (!lower(word).starts_with("0x") || word.size() != 18) {
      throw InputError(quote(word) + " is not 0x and 16 hex digits");
    }
    Bytes bytes = parse_hex(word.substr(2));
    std::ranges::reverse(bytes);
    return static_cast<std::int64_t>(little_endian(bytes));
  }
  const auto most = static_cast<std::int64_t>(reg.mask());
  const std::int64_t value = parse_integer(word, reg.is_signed ? -most / 2 - 1 : 0, most);
  return reg.is_signed && value > most / 2 ? value - most - 1 : value;
}

std::function<void(Session&, std::int64_t)> take_register_check(Words& words, const Register& reg,
                                                                const ChipType& type) {
  if (words.empty()) {
    const std::string name(reg.name.empty() ? type.name_of(reg.address) : reg.name);
    return [reg, name](Session& session, std::int64_t actual) {
      session.report(name, show(actual, reg), actual);
    };
  }
  return [reg, expected = take_expectation(words, reg)](Session& session, std::int64_t actual) {
    session.check(expected.met_by(actual), expected.text, show(actual, reg));
  };
}

std::function<void(Session&, double)> take_number_check(Words& words, const std::string& name) {
  const auto shown = [](double value) { return fmt::format("{:.10g}", value + 0.0); };
  if (words.empty()) {
    return
        [=](Session& session, double actual) { session.report(name, shown(actual), {}, actual); };
  }
  const std::string comparison = take_comparison(words);
  const std::string number = words.take("a value");
  if (!number.empty() && std::isalpha(static_cast<unsigned char>(number.back())) != 0) {
    throw InputError(
        fmt::format("{} is not a number: {} is compared without a unit", quote(number), name));
  }
  const double value = parse_decimal(number);
  std::string text = (comparison == "=" ? "" : comparison + " ") + shown(value);
  double tolerance = 0;
  if (accept_tolerance(words, comparison)) {
    const std::string word = words.take("a tolerance");
    const std::optional<double> share = share_in(word, words);
    tolerance = share ? *share * std::abs(value) : parse_decimal(word);
    if (tolerance < 0) throw InputError("a tolerance has no sign");
    text += " +- " + shown(tolerance);
  }
  tolerance += 1e-9 * std::abs(value);  // what sums of binary fractions are off by
  return [=](Session& session, double actual) {
    const int order = std::abs(actual - value) <= tolerance ? 0 : actual < value ? -1 : 1;
    session.check(satisfies(comparison, order), text, shown(actual));
  };
}

}  // namespace bqemu::script
