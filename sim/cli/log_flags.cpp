#include "log_flags.hpp"

#include <CLI/CLI.hpp>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace bqemu::cli {
namespace {

constexpr const char* kGroup = "Reading the log";

void add_column(CLI::App& command, const std::string& name, std::string& column,
                const std::string& help) {
  command.add_option("--" + name + "-column", column, help)->type_name("COLUMN")->group(kGroup);
}

void add_quantity(CLI::App& command, const std::string& name, LogColumn& column,
                  const std::string& choices, const std::string& units) {
  add_column(command, name, column.name, "The " + name + " column: " + choices);
  command.add_option("--" + name + "-unit", column.unit, units)->type_name("UNIT")->group(kGroup);
}

template <typename Value>
void add_choice(CLI::App& command, const std::string& flag, std::optional<Value>& target,
                const std::vector<std::pair<std::string, Value>>& choices) {
  std::string names;
  for (const auto& [name, value] : choices) names += (names.empty() ? "" : ", ") + name;
  const auto choose = [=, &target](const std::string& text) {
    for (const auto& [name, value] : choices) {
      if (text == name) target = value;
      if constexpr (std::is_same_v<Value, char>) {
        if (text == std::string{value}) target = value;
      }
    }
    if (!target) throw CLI::ValidationError(flag, "use one of " + names);
  };
  command.add_option_function<std::string>(flag, choose, "One of " + names)
      ->type_name("NAME")
      ->group(kGroup);
}

}  // namespace

void add_log_flags(CLI::App& command, LogOptions& options) {
  const auto add_flag = [&](const std::string& flag, bool& target, const std::string& help) {
    command.add_flag(flag, target, help)->group(kGroup);
  };
  add_flag("--discharge-positive", options.discharge_positive, "Positive current is discharge");
  add_flag("--skip-backward-time", options.skip_backward_time,
           "Skip and count rows whose time runs backwards");
  add_flag("--wrap-midnight", options.wrap_midnight,
           "The time is a time of day that passes midnight");

  const std::string required = "its heading or its position from 1";
  const std::string optional = "its heading, its position or none";
  add_quantity(command, "time", options.time, required, "ns, us, ms, s, min, h or d");
  add_quantity(command, "current", options.current, required, "A, mA or uA");
  add_quantity(command, "temperature", options.temperature, optional, "C, K or F");
  add_quantity(command, "voltage", options.voltage, optional, "V, mV or uV");
  add_column(command, "date", options.date_column, "The date for a time of day: " + optional);
  add_column(command, "state", options.state_column,
             "The column that says charge or discharge: " + optional);

  add_choice(command, "--delimiter", options.delimiter,
             {{"comma", ','}, {"semicolon", ';'}, {"tab", '\t'}, {"bar", '|'}, {"space", ' '}});
  add_choice(command, "--decimal-mark", options.decimal_mark, {{"point", '.'}, {"comma", ','}});
  add_choice(command, "--date-order", options.date_order,
             {{"dmy", DateOrder::kDayMonthYear},
              {"mdy", DateOrder::kMonthDayYear},
              {"ymd", DateOrder::kYearMonthDay}});
}

}  // namespace bqemu::cli
