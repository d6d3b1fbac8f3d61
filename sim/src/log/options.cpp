#include <fmt/format.h>

#include <array>

#include "bqemu/error.hpp"
#include "bqemu/log.hpp"
#include "text/text.hpp"

namespace bqemu {
namespace {

template <typename Value>
struct NamedValue {
  std::string_view name;
  Value value;
};

constexpr auto kSwitchWords = std::to_array<NamedValue<bool>>({{"yes", true}, {"no", false}});
constexpr auto kDelimiterWords = std::to_array<NamedValue<char>>(
    {{"comma", ','}, {"semicolon", ';'}, {"tab", '\t'}, {"bar", '|'}, {"space", ' '}});
constexpr auto kMarkWords = std::to_array<NamedValue<char>>({{"point", '.'}, {"comma", ','}});
constexpr auto kOrderWords =
    std::to_array<NamedValue<DateOrder>>({{"dmy", DateOrder::kDayMonthYear},
                                          {"mdy", DateOrder::kMonthDayYear},
                                          {"ymd", DateOrder::kYearMonthDay}});

// A character may also stand for itself.
template <const auto& Words>
auto value_named(std::string_view text) {
  for (const auto& [name, value] : Words) {
    if (same_ignoring_case(name, text)) return value;
    if constexpr (std::is_same_v<decltype(value), const char>) {
      if (text == std::string_view(&value, 1)) return value;
    }
  }
  throw InputError(
      fmt::format("{} is not a choice: {}", quote(text), advise_choice(text, names_of(Words))));
}

template <auto Member, const auto& Words = kSwitchWords>
void set_choice(LogOptions& options, std::string_view text) {
  options.*Member = value_named<Words>(text);
}

// "No" to one sign is "yes" to the other.
template <bool Discharge>
void set_sign(LogOptions& options, std::string_view text) {
  options.discharge_positive = value_named<kSwitchWords>(text) == Discharge;
  options.charge_positive = !options.discharge_positive;
}

template <auto... Members>
void set_text(LogOptions& options, std::string_view text) {
  (options.*....*Members) = text;
}

using Setter = void (*)(LogOptions&, std::string_view);

constexpr auto kSetters = std::to_array<NamedValue<Setter>>({
    {"discharge-positive", set_sign<true>},
    {"charge-positive", set_sign<false>},
    {"skip-backward-time", set_choice<&LogOptions::skip_backward_time>},
    {"skip-gaps", set_choice<&LogOptions::skip_gaps>},
    {"wrap-midnight", set_choice<&LogOptions::wrap_midnight>},
    {"time-column", set_text<&LogOptions::time, &LogColumn::name>},
    {"time-unit", set_text<&LogOptions::time, &LogColumn::unit>},
    {"current-column", set_text<&LogOptions::current, &LogColumn::name>},
    {"current-unit", set_text<&LogOptions::current, &LogColumn::unit>},
    {"temperature-column", set_text<&LogOptions::temperature, &LogColumn::name>},
    {"temperature-unit", set_text<&LogOptions::temperature, &LogColumn::unit>},
    {"voltage-column", set_text<&LogOptions::voltage, &LogColumn::name>},
    {"voltage-unit", set_text<&LogOptions::voltage, &LogColumn::unit>},
    {"date-column", set_text<&LogOptions::date_column>},
    {"state-column", set_text<&LogOptions::state_column>},
    {"delimiter", set_choice<&LogOptions::delimiter, kDelimiterWords>},
    {"decimal-mark", set_choice<&LogOptions::decimal_mark, kMarkWords>},
    {"date-order", set_choice<&LogOptions::date_order, kOrderWords>},
});

}  // namespace

void set_log_option(LogOptions& options, std::string_view name, std::string_view value) {
  const auto* setter = find_named(kSetters, name);
  if (setter == nullptr) {
    throw InputError(fmt::format("a log has no option {}: {}", quote(name),
                                 advise_choice(name, log_option_names())));
  }
  setter->value(options, value);
}

std::vector<std::string> log_option_names() {
  return names_of(kSetters);
}

}  // namespace bqemu
