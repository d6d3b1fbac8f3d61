#include "bench_flags.hpp"

#include <CLI/CLI.hpp>

#include "output.hpp"

namespace bqemu::cli {

void add_wave_flags(CLI::App& command, std::filesystem::path& wave, std::filesystem::path& view) {
  CLI::Option* wave_option =
      command.add_option("--wave", wave, "Record a waveform: F.fst or F.vcd")->type_name("FILE");
  command
      .add_option("--view", view,
                  "Write a GTKWave view of it, and for 10 s or more also F.overview.gtkw")
      ->type_name("F.gtkw")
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

}  // namespace bqemu::cli
