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

template <typename Words>
auto value_named(const Words& words, std::string_view text) {
  if (const auto* word = find_named(words, text)) return word->value;
  throw InputError(
      fmt::format("{} is not a choice: {}", quote(text), advise_choice(text, names_of(words))));
}

// A character may also stand for itself.
template <typename Words>
char character_named(const Words& words, std::string_view text) {
  for (const auto& word : words) {
    if (text.size() == 1 && text[0] == word.value) return word.value;
  }
  return value_named(words, text);
}

template <bool LogOptions::* Switch>
void set_switch(LogOptions& options, std::string_view text) {
  options.*Switch = value_named(kSwitchWords, text);
}

// "No" to one sign is "yes" to the other.
template <bool Discharge>
void set_sign(LogOptions& options, std::string_view text) {
  options.discharge_positive = value_named(kSwitchWords, text) == Discharge;
  options.charge_positive = !options.discharge_positive;
}

template <LogColumn LogOptions::* Quantity, std::string LogColumn::* Part>
void set_part(LogOptions& options, std::string_view text) {
  options.*Quantity.*Part = text;
}

using Setter = void (*)(LogOptions&, std::string_view);

constexpr auto kSetters = std::to_array<NamedValue<Setter>>({
    {"discharge-positive", set_sign<true>},
    {"charge-positive", set_sign<false>},
    {"skip-backward-time", set_switch<&LogOptions::skip_backward_time>},
    {"skip-gaps", set_switch<&LogOptions::skip_gaps>},
    {"wrap-midnight", set_switch<&LogOptions::wrap_midnight>},
    {"time-column", set_part<&LogOptions::time, &LogColumn::name>},
    {"time-unit", set_part<&LogOptions::time, &LogColumn::unit>},
    {"current-column", set_part<&LogOptions::current, &LogColumn::name>},
    {"current-unit", set_part<&LogOptions::current, &LogColumn::unit>},
    {"temperature-column", set_part<&LogOptions::temperature, &LogColumn::name>},
    {"temperature-unit", set_part<&LogOptions::temperature, &LogColumn::unit>},
    {"voltage-column", set_part<&LogOptions::voltage, &LogColumn::name>},
    {"voltage-unit", set_part<&LogOptions::voltage, &LogColumn::unit>},
    {"date-column", [](LogOptions& options, std::string_view text) { options.date_column = text; }},
    {"state-column",
     [](LogOptions& options, std::string_view text) { options.state_column = text; }},
    {"delimiter",
     [](LogOptions& options, std::string_view text) {
       options.delimiter = character_named(kDelimiterWords, text);
     }},
    {"decimal-mark",
     [](LogOptions& options, std::string_view text) {
       options.decimal_mark = character_named(kMarkWords, text);
     }},
    {"date-order",
     [](LogOptions& options, std::string_view text) {
       options.date_order = value_named(kOrderWords, text);
     }},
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
