#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "bench_flags.hpp"
#include "check_report.hpp"
#include "script_input.hpp"
#include "text/text.hpp"

namespace bqemu::cli {
namespace {

struct CheckArguments {
  CaptureSource source;
  std::string bus, chip, sample_rate;
  std::filesystem::path against, wave, view;
  bool invert = false;
  CheckReport::Style style;
};

// Null if nothing says which.
const ChipType* checked_type(const CheckArguments& arguments, const std::optional<Script>& script) {
  const ChipType* type = arguments.chip.empty() ? nullptr : &chip_type(arguments.chip);
  if (script) type = script->chips().front().type;
  if (arguments.bus.empty()) return type;
  const Bus bus = arguments.bus == "hdq" ? Bus::Hdq : Bus::Sdq;
  if (type == nullptr) return &first_chip_on(bus);
  if (type->bus == bus) return type;
  const std::string cause = fmt::format("the {} does not use --bus {}", type->name, arguments.bus);
  throw script ? InputError({script->name()}, cause) : InputError(cause);
}

ExitStatus run_check(const CheckArguments& arguments) {
  CaptureSource source = arguments.source;
  if (!arguments.sample_rate.empty()) {
    source.sample_hz = parse_flag("--sample-rate", arguments.sample_rate, parse_frequency);
  }
  std::optional<Script> script;
  if (!arguments.against.empty()) script = Script::load(arguments.against);
  std::vector<std::filesystem::path> inputs;
  if (script) inputs = script->input_files();
  inputs.insert(inputs.end(), {source.path, arguments.against});
  // After `--wave *.vcd` the waveform would replace the first capture.
  const std::string_view ours =
      lower(arguments.wave.extension().string()) == ".vcd" ? "$version bqemu" : "";
  check_outputs({{arguments.wave, ours}, Output::view(arguments.view)}, inputs);

  CheckReport report(source.path.string(), arguments.style);
  ProgressBar bar("Checking");
  CheckOptions options{.type = checked_type(arguments, script),
                       .invert = arguments.invert,
                       .wave = arguments.wave,
                       .view = arguments.view,
                       .report = [&](const Transfer& found) {
                         report.add(found);
                         bar.show(found.start);
                         if (arguments.wave.empty())
                           check_results_written();  // nobody is listening
                       }};
  std::optional<Bench> bench;
  if (script) {
    print_script_warnings(*script);
    options.chips = script->chips();
    options.against = &bench.emplace(options.chips);
    report.set_compared(script->run(*bench).failures, script->warnings());
  }
  return report.finish(check_capture(source, options));
}

}  // namespace

Handler check_command(CLI::App& command) {
  const auto arguments = std::make_shared<CheckArguments>();
  command
      .add_option("CAPTURE", arguments->source.path,
                  "VCD, .sr, or the CSV of a logic analyser or an oscilloscope")
      ->required();
  command
      .add_option("--bus", arguments->bus,
                  "The protocol on the wire; by default found from its pulses")
      ->transform(CLI::IsMember({"hdq", "sdq"}, CLI::ignore_case));
  command.add_option("--channel", arguments->source.channel, "The channel that is the bus")
      ->type_name("NAME");
  CLI::Option* against =
      command
          .add_option("--against", arguments->against,
                      "Replay the host into this script's chips, and compare their answers")
          ->type_name("SCRIPT");
  command
      .add_option("--chip", arguments->chip,
                  fmt::format("Whose registers and limits apply; by default {} or {}",
                              first_chip_on(Bus::Hdq).name, first_chip_on(Bus::Sdq).name))
      ->type_name("CHIP")
      ->excludes(against);
  command.add_option("--sample-rate", arguments->sample_rate, "For a CSV file without times")
      ->type_name("FREQUENCY");
  command.add_flag("--invert", arguments->invert, "The probe is behind an inverter");
  add_wave_flags(command, arguments->wave, arguments->view);
  command.add_flag("--strict", arguments->style.strict, "Fail on any warning");
  command.add_flag("--trace,!--no-trace", arguments->style.trace,
                   "List the transfers (the default)");
  command.add_flag("--json", arguments->style.json, "Print the results as one JSON object");
  return [arguments] { return run_check(*arguments); };
}

}  // namespace bqemu::cli
