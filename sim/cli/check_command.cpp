#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <fstream>

#include "bench_flags.hpp"
#include "bqemu/pack_file.hpp"
#include "bqemu/part.hpp"
#include "check_report.hpp"
#include "script/expectation.hpp"
#include "script_input.hpp"
#include "text/text.hpp"

namespace bqemu::cli {
namespace {

struct CheckArguments {
  CaptureSource source;
  std::string bus, chip, sample_rate;
  std::filesystem::path against, wave, view;
  std::vector<std::string> ignored;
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

// No script starts with a brace. A pack file stands for the script that only loads it.
Script load_set_up(const std::filesystem::path& path) {
  char first = 0;
  if (std::filesystem::is_regular_file(path)) std::ifstream(path) >> first;
  if (first != '{' && lower(path.extension().string()) != ".json") return Script::load(path);
  return Script::of_pack(path);
}

std::vector<std::uint16_t> ignored_addresses(const std::vector<std::string>& names,
                                             const ChipType& type) {
  std::vector<std::uint16_t> addresses;
  for (const std::string& name : names) {
    const auto named = [&](const std::string& text) {
      script::Words words(text);
      const Register reg = script::take_register(words, type);
      words.expect_end();
      return std::vector{reg};
    };
    for (const Register& reg : same_ignoring_case(name, "moving")
                                   ? moving_registers(type)
                                   : parse_flag("--ignore", name, named)) {
      for (int i = 0; i < reg.bytes(); ++i)
        addresses.push_back(static_cast<std::uint16_t>(reg.address + i));
    }
  }
  return addresses;
}

ExitStatus run_check(const CheckArguments& arguments) {
  CaptureSource source = arguments.source;
  if (!arguments.sample_rate.empty()) {
    source.sample_hz = parse_flag("--sample-rate", arguments.sample_rate, parse_frequency);
  }
  std::optional<Script> script;
  if (!arguments.against.empty()) script = load_set_up(arguments.against);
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
                         // If nobody is listening, only a waveform is worth going on for.
                         if (arguments.wave.empty()) check_results_written();
                       }};
  std::optional<Bench> bench;
  if (script) {
    print_script_warnings(*script);
    options.chips = script->chips();
    options.ignored = ignored_addresses(arguments.ignored, *options.type);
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
                  "VCD, FST, .sr, or the CSV of a logic analyser or an oscilloscope")
      ->required();
  command
      .add_option("--bus", arguments->bus,
                  "The protocol on the wire; by default found from its pulses")
      ->transform(CLI::IsMember({"hdq", "sdq"}, CLI::ignore_case));
  command.add_option("--channel", arguments->source.channel, "The channel that is the bus")
      ->type_name("NAME");
  CLI::Option* against = command
                             .add_option("--against", arguments->against,
                                         "Replay the host into the chips of a script or a pack "
                                         "file, and compare their answers")
                             ->type_name("FILE");
  command
      .add_option(
          "--ignore", arguments->ignored,
          "Do not compare these registers or addresses; 'moving' is all that change by themselves")
      ->type_name("NAME,...")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->needs(against);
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
