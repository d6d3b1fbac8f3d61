#include "log_flags.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <string>

#include "output.hpp"

namespace bqemu::cli {
namespace {

void add_reading_flags(CLI::App& command, LogOptions& options) {
  constexpr const char* kGroup = "Reading the log";
  const auto add_switch = [&](const std::string& name, const std::string& help) {
    const auto set = [name, &options] { set_log_option(options, name, "yes"); };
    return command.add_flag_callback("--" + name, set, help)->group(kGroup);
  };
  const auto add_value = [&](const std::string& name, const char* type, const std::string& help) {
    const auto set = [name, &options](const std::string& value) {
      parse_flag("--" + name, value,
                 [&](const auto& text) { set_log_option(options, name, text); });
    };
    command.add_option_function<std::string>("--" + name, set, help)
        ->type_name(type)
        ->group(kGroup);
  };
  const auto add_quantity = [&](const std::string& name, const std::string& choices,
                                const std::string& units) {
    add_value(name + "-column", "COLUMN", "The " + name + " column: " + choices);
    add_value(name + "-unit", "UNIT", units);
  };

  CLI::Option* discharge = add_switch("discharge-positive", "Positive current is discharge");
  add_switch("charge-positive", "Positive current is charge, even from a power profiler")
      ->excludes(discharge);
  add_switch("skip-backward-time", "Skip and count rows whose time runs backwards");
  add_switch("skip-gaps", "Skip and count rows that have no current");
  add_switch("wrap-midnight", "The time is a time of day that passes midnight");

  const std::string required = "its heading or its position from 1";
  const std::string optional = "its heading, its position or none";
  add_quantity("time", required, "ns, us, ms, s, min, h, d, or a sampling period such as 20us");
  add_quantity("current", required, "A, mA, uA or nA");
  add_quantity("temperature", optional, "C, K or F");
  add_quantity("voltage", optional, "V, mV or uV");
  add_value("date-column", "COLUMN", "The date for a time of day: " + optional);
  add_value("state-column", "COLUMN", "The column that says charge or discharge: " + optional);

  add_value("delimiter", "NAME", "One of comma, semicolon, tab, bar, space");
  add_value("decimal-mark", "NAME", "One of point, comma");
  add_value("date-order", "NAME", "One of dmy, mdy, ymd");
}

}  // namespace

void LogSourceFlags::add_to(CLI::App& command) {
  command.add_option("--rsense", rsense, "The sense resistor, such as 20mOhm")->type_name("OHMS");
  command
      .add_option("--divider", source.divider,
                  "bq2016: the log's voltage over that at SB, 1 to 1000; by default SB is fixed")
      ->type_name("RATIO");
  add_reading_flags(command, source.options);
}

LogSurvey LogSourceFlags::survey(const ChipType& chip) {
  if (rsense.empty()) {
    std::string cause = "a log needs --rsense, such as --rsense 20mOhm";
    try {
      LogReader reader(source.path, source.options);
      for (int rows = 0; rows < 100'000 && reader.next(); ++rows) continue;
    } catch (const InputError& error) {
      cause += fmt::format("\n  also, {}", error.what());
    }
    throw InputError(cause);
  }
  source.rsense = parse_flag("--rsense", rsense, parse_resistance);
  const ProgressBar bar("Reading " + source.path.filename().string());
  LogSurvey found = survey_log(source, chip);
  source.kept_samples = found.kept_samples;
  print_note(fmt::format("{}: {}", source.path.string(), found.description));
  for (const std::string& warning : found.warnings) print_note(warning);
  return found;
}

}  // namespace bqemu::cli
