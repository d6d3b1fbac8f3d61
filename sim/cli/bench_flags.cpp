#include "bench_flags.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "log_flags.hpp"
#include "output.hpp"

namespace bqemu::cli {

void add_wave_flags(CLI::App& command, std::filesystem::path& wave, std::filesystem::path& view) {
  CLI::Option* wave_option =
      command.add_option("--wave", wave, "Record a waveform: F.fst or F.vcd")->type_name("FILE");
  command.add_option("--view", view, "Write a GTKWave save file for the waveform")
      ->type_name("FILE")
      ->needs(wave_option);
}

void BenchFlags::add_to(CLI::App& command) {
  add_wave_flags(command, wave, view);
  command.add_option("--clock", clock, "The RTL's clock, 4MHz to 100MHz")
      ->type_name("FREQUENCY")
      ->capture_default_str();
  command.add_flag("--no-warp", no_warp,
                   "Evaluate every clock: the same results, at about real time");
}

BenchOptions BenchFlags::options() const {
  return {.clock_hz = parse_flag("--clock", clock, parse_frequency), .warp = !no_warp};
}

void LogSourceFlags::add_to(CLI::App& command) {
  command.add_option("--rsense", rsense, "The sense resistor, such as 20mOhm")->type_name("OHMS");
  command
      .add_option("--divider", source.divider,
                  "bq2016: the log's voltage over that at SB, 1 to 1000; by default SB is fixed")
      ->type_name("RATIO");
  add_log_flags(command, source.options);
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
  LogSurvey found = survey_log(source, chip);
  print_note(fmt::format("{}: {}", source.path.string(), found.description));
  for (const std::string& warning : found.warnings) print_note(warning);
  return found;
}

}  // namespace bqemu::cli
