#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <nlohmann/json.hpp>

#include "bqemu/output_file.hpp"
#include "bqemu/pack_file.hpp"
#include "commands.hpp"
#include "output.hpp"
#include "port_flags.hpp"
#include "text/text.hpp"

namespace bqemu::cli {
namespace {

struct DumpArguments {
  PortFlags port;
  std::filesystem::path out;
  std::string rsense;
  bool json = false;
};

// A fact's unit is the end of its key.
Json dump_json(const Dump& dump) {
  Json object;
  for (const PackFact& fact : dump.facts) {
    const std::string unit = fact.unit == "%" ? "percent" : lower(fact.unit);
    std::visit(
        [&](const auto& value) { object[fact.name + (unit.empty() ? "" : "_" + unit)] = value; },
        fact.value);
  }
  object["unseen"] = dump.unseen;
  object["warnings"] = dump.warnings;
  return object;
}

void print_dump(const Dump& dump) {
  for (const PackFact& fact : dump.facts) {
    const std::string value =
        std::visit([](const auto& shown) { return fmt::format("{}", shown); }, fact.value);
    print_result(
        fmt::format("{:<24}{}{}{}", fact.name, value, fact.unit.empty() ? "" : " ", fact.unit));
  }
  print_result("The bus cannot show");
  for (const std::string& unseen : dump.unseen) print_result("  " + unseen);
}

ExitStatus run_dump(const DumpArguments& arguments) {
  const ChipType& type = chip_type(arguments.port.chip);
  std::optional<Resistance> rsense;
  if (!arguments.rsense.empty())
    rsense = parse_flag("--rsense", arguments.rsense, parse_resistance);
  if (!arguments.out.empty()) {
    check_outputs({Output::pack(arguments.out)}, {arguments.port.port});
    const OutputFile trial(arguments.out);  // so that a bad path costs no reading
  }

  const OpenPort port(arguments.port, type);
  const Dump dump = read_part(port.pick_part(), rsense);
  arguments.json ? print_json(dump_json(dump)) : print_dump(dump);
  if (!arguments.out.empty()) save_pack(arguments.out, dump.pack);
  return kPassed;
}

}  // namespace

Handler dump_command(CLI::App& command) {
  const auto arguments = std::make_shared<DumpArguments>();
  arguments->port.add_with_part_to(command);
  command.add_option("--out", arguments->out, "The pack file to write")->type_name("FILE");
  command
      .add_option("--rsense", arguments->rsense, "The pack's sense resistor, for charges in mAh")
      ->type_name("RESISTANCE");
  command.add_flag("--json", arguments->json, "Print one JSON object");
  return [arguments] { return run_dump(*arguments); };
}

}  // namespace bqemu::cli
