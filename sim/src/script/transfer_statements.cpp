#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "bqemu/bq2023.hpp"
#include "script/statement.hpp"
#include "text/hex.hpp"
#include "text/text.hpp"

namespace bqemu::script {
namespace {

double transfer_seconds(const Context& context, int slots) {
  const HostTiming host = context.host();
  return to_seconds(host.reset + host.recovery + slots * host.cycle);
}

double register_seconds(const Context& context, const Register& reg) {
  return (2 * reg.bytes() - 1) *
         transfer_seconds(context, context.type().bus == Bus::Hdq ? 18 : 200);
}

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

std::string hex_value(std::int64_t value, const Register& reg) {
  return fmt::format("0x{:0{}X}", static_cast<std::uint64_t>(value) & reg.mask(), 2 * reg.bytes());
}

std::string show(std::int64_t value, const Register& reg) {
  return reg.bits == 64 ? hex_value(value, reg)
                        : fmt::format("{} ({})", value, hex_value(value, reg));
}

struct Expectation {
  std::string comparison;
  std::int64_t value = 0;
  std::int64_t tolerance = 0;
  std::int64_t mask = -1;
  std::string text;

  bool met_by(std::int64_t actual) const {
    if (comparison == "<") return actual < value;
    if (comparison == "<=") return actual <= value;
    if (comparison == ">") return actual > value;
    if (comparison == ">=") return actual >= value;
    const bool equal =
        tolerance > 0 ? std::abs(actual - value) <= tolerance : ((actual ^ value) & mask) == 0;
    return equal == (comparison == "=");
  }
};

std::int64_t take_tolerance(Words& words, const Register& reg, std::int64_t value) {
  const std::string word = words.take("a tolerance");
  if (!word.ends_with('%') && !words.accept("%")) {
    return parse_integer(word, 0, static_cast<std::int64_t>(reg.mask()));
  }
  constexpr double kRoundingSlack = 1e-9;  // so that 7% of 100 is 7
  const double share = parse_percent(word.ends_with('%') ? word : word + "%", 0, 100);
  return static_cast<std::int64_t>(share * static_cast<double>(std::abs(value)) + kRoundingSlack);
}

Expectation take_expectation(Words& words, const Register& reg) {
  Expectation expected{reg.bits == 64
                           ? words.choose("a comparison of IDs", {"=", "!="})
                           : words.choose("a comparison", {"=", "!=", "<", "<=", ">", ">="})};
  expected.value = take_value(words, reg);
  expected.text =
      (expected.comparison == "=" ? "" : expected.comparison + " ") + show(expected.value, reg);
  if (expected.comparison != "=" && expected.comparison != "!=") return expected;
  if (reg.bits < 64 && (words.accept("+-") || words.accept("\u00B1"))) {
    expected.tolerance = take_tolerance(words, reg, expected.value);
    expected.text += fmt::format(" +- {}", expected.tolerance);
  } else if (words.accept("mask")) {
    expected.mask = take_value(words, reg);
    expected.text += " mask " + hex_value(expected.mask, reg);
  }
  return expected;
}

Action parse_read(Words& words, Context& context) {
  const Register reg = take_register(words, context.type());
  std::optional<Expectation> expected;
  if (!words.empty()) expected = take_expectation(words, reg);
  const std::string name(reg.name.empty() ? context.type().name_of(reg.address) : reg.name);
  return {[reg, expected, name](Session& session) {
            const std::int64_t actual = session.driver().read(reg);
            if (expected) {
              session.check(expected->met_by(actual), expected->text, show(actual, reg));
            } else {
              session.report(name, show(actual, reg), actual);
            }
          },
          register_seconds(context, reg)};
}

Action parse_write(Words& words, Context& context) {
  const Register reg = take_register(words, context.type());
  const std::int64_t value = take_value(words, reg);
  return {[reg, value](Session& session) { session.driver().write(reg, value); },
          register_seconds(context, reg)};
}

RomId take_id(Words& words) {
  return rom_id(parse_hex(words.take("an ID")));
}

Action parse_select(Words& words, Context& context) {
  context.require(Bus::Sdq, "select");
  const std::optional<RomId> id =
      words.accept("all") ? std::nullopt : std::optional(take_id(words));
  return {[id](Session& session) { dynamic_cast<Bq2023&>(session.driver()).select(id); }};
}

std::string sorted_ids(std::vector<RomId> ids) {
  std::ranges::sort(ids);
  std::string text;
  for (const RomId& id : ids) text += (text.empty() ? "" : " ") + to_hex(id);
  return text.empty() ? "none" : text;
}

Action parse_search(Words& words, Context& context) {
  context.require(Bus::Sdq, "search");
  std::optional<std::string> expected;
  if (!words.empty()) {
    words.expect("=");
    std::vector<RomId> ids;
    if (!words.accept("none")) {
      do {
        ids.push_back(take_id(words));
      } while (!words.empty());
    }
    expected = sorted_ids(ids);
  }
  return {[expected](Session& session) {
            const std::string actual = sorted_ids(dynamic_cast<SdqHost&>(session.host()).search());
            if (expected) {
              session.check(actual == *expected, *expected, actual);
            } else {
              session.report("search", actual);
            }
          },
          static_cast<double>(context.chips.size()) * transfer_seconds(context, 200)};
}

constexpr std::array<StatementKind, 4> kTransferStatements{{
    {"read", parse_read, "Prints or checks a register", "DCR\nDCR = 8000 +- 1%\nDCR > 100"},
    {"write", parse_write, "Writes a register", "CLR 0x01"},
    {"select", parse_select, "SDQ: talks to one chip, or to all", "09010000000000"},
    {"search", parse_search, "SDQ: prints or checks the IDs on the wire", ""},
}};

}  // namespace

std::span<const StatementKind> transfer_statements() {
  return kTransferStatements;
}

}  // namespace bqemu::script
