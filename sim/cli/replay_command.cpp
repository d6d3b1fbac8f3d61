#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <map>
#include <nlohmann/json.hpp>

#include "bench_flags.hpp"
#include "bqemu/instruments.hpp"
#include "bqemu/output_file.hpp"
#include "bqemu/replay.hpp"
#include "chip_names.hpp"
#include "commands.hpp"
#include "interrupt.hpp"
#include "log_flags.hpp"
#include "output.hpp"

namespace bqemu::cli {
namespace {

struct ReplayArguments {
  LogSourceFlags log;
  BenchFlags bench;
  std::string chip, interval;
  std::map<std::string, std::string> chip_keys;
  ReplayOptions replay;
  bool json = false;
};

ChipConfig configure_chip(const ReplayArguments& arguments) {
  ChipConfig chip(
      *parse_flag("--chip", arguments.chip, [](auto name) { return &chip_type(name); }));
  for (const auto& setting : arguments.chip_keys) {
    if (setting.second.empty()) continue;
    parse_flag("--" + setting.first, setting.second,
               [&](const std::string& value) { chip.set(setting.first, value); });
  }
  return chip;
}

void print_as_json(const ReplayResult& result, const ChipConfig& chip, const LogSurvey& survey) {
  Json object{{"chip", chip.type->name},
              {"duration_s", to_seconds(result.duration)},
              {"samples", survey.samples},
              {"skipped_rows", survey.skipped_rows}};
  for (const auto& [name, value] : result.registers) object["registers"][name] = value;
  for (const auto& [name, value] : result.figures) object[name] = std::round(value * 1e6) / 1e6;
  object["warnings"] = survey.warnings;
  print_json(object);
}

void print_as_text(const ReplayResult& result, const ChipConfig& chip, const LogSurvey& survey) {
  print_result(fmt::format("{} after {} ({} samples)", chip.type->name, to_string(result.duration),
                           survey.samples));
  for (const auto& [name, value] : result.registers) {
    print_result(fmt::format("  {:<20}{:>8}    0x{:02X}", name, value, value & 0xFFFF));
  }
  for (const auto& [name, value] : result.figures) {
    print_result(fmt::format("  {:<20}{:>11.2f}", name, value));
  }
}

ExitStatus run_replay(ReplayArguments& arguments) {
  const ChipConfig chip = configure_chip(arguments);
  ReplayOptions& options = arguments.replay;
  if (!arguments.interval.empty()) {
    options.interval = parse_flag("--interval", arguments.interval, parse_duration);
  } else if (options.csv.empty() && options.plot.empty() && arguments.bench.wave.empty()) {
    // A reading costs as much as minutes of the log, and nothing would show those before the last.
    options.interval = ReplayOptions::kLongestInterval;
  }
  check_outputs({{options.csv, "log_discharge_mah"},
                 {options.plot, "<", ".svg"},
                 {arguments.bench.wave},
                 Output::view(arguments.bench.view)},
                {arguments.log.source.path});
  const LogSurvey survey = arguments.log.survey(*chip.type);

  Bench bench(chip, arguments.bench.options());
  Instruments instruments(bench, {chip});
  instruments.record(arguments.bench.wave, arguments.bench.view);
  catch_interrupts();
  heed_interrupts(bench, arguments.bench.no_warp);
  ReplayResult result;
  DeferredErrors errors;
  errors.attempt([&] {
    ProgressBar bar("Replaying");
    options.progress = [&bar](double done) { bar.show(done); };
    result = replay(bench, chip, arguments.log.source, survey, options);
  });
  if (bench.now() > Duration{}) errors.attempt([&] { instruments.finish(); });
  errors.rethrow();
  (arguments.json ? print_as_json : print_as_text)(result, chip, survey);
  return kPassed;
}

}  // namespace

Handler replay_command(CLI::App& command) {
  const auto arguments = std::make_shared<ReplayArguments>();
  command.add_option("LOG", arguments->log.source.path, "A battery log")->required();
  command.add_option("--chip", arguments->chip, chip_names())->required();
  arguments->log.add_to(command);
  command.add_option("--offset", arguments->chip_keys["offset"], "The VFC's offset, such as -40uV")
      ->type_name("VOLTAGE");
  command.add_option("--vpfc", arguments->chip_keys["vpfc"], "The level at a VPFC pin, 1 to 16")
      ->type_name("LEVEL");
  command.add_option("--prog", arguments->chip_keys["prog"], "The level at a PROG pin, 1 to 6")
      ->type_name("LEVEL");
  command.add_option("--interval", arguments->interval, "Time between readings, 250ms to 30min")
      ->type_name("DURATION");
  command.add_option("--out", arguments->replay.csv, "Write the registers over time as CSV")
      ->type_name("FILE");
  command.add_option("--plot", arguments->replay.plot, "Write an SVG plot")->type_name("FILE");
  command.add_flag("--json", arguments->json, "Print the result as one JSON object");
  arguments->bench.add_to(command);
  return [arguments] { return run_replay(*arguments); };
}

}  // namespace bqemu::cli
