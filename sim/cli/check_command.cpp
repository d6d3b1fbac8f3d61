#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <array>
#include <cstdio>
#include <nlohmann/json.hpp>

#include "bqemu/capture.hpp"
#include "commands.hpp"
#include "output.hpp"
#include "run_report.hpp"

namespace bqemu::cli {
namespace {

struct CheckArguments {
  CaptureSource source;
  std::string bus, chip, sample_rate;
  std::filesystem::path against;
  bool strict = false, trace = true, json = false;
};

// Holds the transfers in a temporary file, so that memory stays flat and an error prints no JSON.
class TransferSpool {
 public:
  void add(const Transfer& transfer) {
    if (!file_) throw InputError("cannot make a temporary file for the transfers");
    fmt::print(file_.get(), "{}\n    {}", count_++ == 0 ? "" : ",", to_json(transfer).dump());
  }

  /// Prints `object` with the transfers as its last member.
  void print_within(const Json& object) {
    std::string members = object.dump(2, ' ', false, Json::error_handler_t::replace);
    members.resize(members.rfind('\n'));
    fmt::print("{},\n  \"transfers\": [", members);
    if (count_ > 0) {
      std::rewind(file_.get());
      std::array<char, 1 << 16> chunk{};
      while (const std::size_t size = std::fread(chunk.data(), 1, chunk.size(), file_.get())) {
        std::fwrite(chunk.data(), 1, size, stdout);
      }
    }
    print_result("\n  ]\n}");
  }

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{std::tmpfile(), std::fclose};
  std::uint64_t count_ = 0;
};

const ChipType& checked_type(const CheckArguments& arguments, const std::optional<Script>& script) {
  const Bus bus = arguments.bus == "hdq" ? Bus::Hdq : Bus::Sdq;
  const ChipType* type = bus == Bus::Hdq ? &bq2019_type() : &bq2023_type();
  if (!arguments.chip.empty()) type = &chip_type(arguments.chip);
  if (script) type = script->chips().front().type;
  if (type->bus == bus) return *type;
  const std::string cause = fmt::format("the {} does not use --bus {}", type->name, arguments.bus);
  throw script ? InputError({script->name()}, cause) : InputError(cause);
}

struct Verdict {
  CaptureCheck check;
  std::vector<Failure> setup_failures;
  bool compared = false, strict = false;

  // Comparing nothing proves nothing.
  bool matches() const { return !check.difference && check.matching_bits > 0; }

  bool passed() const {
    if (strict && (!check.warnings.empty() || check.transfers == 0)) return false;
    return setup_failures.empty() && (!compared || matches());
  }
};

Json verdict_json(const std::string& file, const Verdict& verdict) {
  const CaptureCheck& check = verdict.check;
  Json json{{"file", file},
            {"passed", verdict.passed()},
            {"format", check.summary.format},
            {"channel", check.summary.channel},
            {"duration_s", to_seconds(check.summary.end - check.summary.start)},
            {"transfer_count", check.transfers},
            {"bus_warnings", to_json(check.warnings)}};
  if (!verdict.compared) return json;
  Json& failures = json["setup_failures"] = Json::array();
  for (const Failure& failure : verdict.setup_failures) failures.push_back(to_string(failure));
  json["matching_bits"] = check.matching_bits;
  Json& difference = json["difference"];
  if (check.difference) {
    difference = {{"time_s", to_seconds(check.difference->time)},
                  {"transfer", check.difference->transfer},
                  {"position", check.difference->position},
                  {"recorded", check.difference->recorded},
                  {"simulated", check.difference->simulated}};
  }
  return json;
}

void print_verdict(const std::string& file, const Verdict& verdict) {
  const CaptureCheck& check = verdict.check;
  for (const Failure& failure : verdict.setup_failures) print_result(to_string(failure));
  std::string comparison;
  if (check.difference) {
    print_result(fmt::format("{}: {}", file, to_string(*check.difference)));
    comparison = "; the RTL differs after " + counted(check.matching_bits, "matching bit");
  } else if (verdict.matches()) {
    comparison = "; the RTL matches in " + counted(check.matching_bits, "bit") + " of the device";
  } else if (verdict.compared) {
    comparison = "; no bit of the device to compare";
  }
  print_result(fmt::format("{} {}: {}, {}{}", verdict.passed() ? "PASS" : "FAIL", file,
                           counted(check.transfers, "transfer"),
                           counted(check.warnings.size(), "bus warning"), comparison));
}

ExitStatus run_check(const CheckArguments& arguments) {
  CaptureSource source = arguments.source;
  if (!arguments.sample_rate.empty()) {
    source.sample_hz = parse_flag("--sample-rate", arguments.sample_rate, parse_frequency);
  }
  std::optional<Script> script;
  if (!arguments.against.empty()) script = Script::load(arguments.against);
  const ChipType& type = checked_type(arguments, script);

  Verdict verdict{.compared = script.has_value(), .strict = arguments.strict};
  std::optional<Bench> bench;
  if (script) {
    print_script_warnings(*script);
    verdict.setup_failures = script->run(bench.emplace(script->chips())).failures;
  }

  std::optional<TransferSpool> spool;
  if (arguments.json && arguments.trace) spool.emplace();
  verdict.check =
      check_capture(source, type, bench ? &*bench : nullptr, [&](const Transfer& found) {
        if (spool) return spool->add(found);
        if (arguments.trace) fmt::print("{}\n", to_string(found));
      });
  std::fflush(stdout);

  const std::string file = source.path.string();
  const CaptureSummary& summary = verdict.check.summary;
  print_note(fmt::format("{}: {}, channel {}, {} long, read as a {}", file, summary.format,
                         quote(summary.channel), to_string(summary.end - summary.start),
                         type.name));
  if (verdict.check.transfers == 0) print_note(file + ": warning: no transfer on this channel");
  print_warnings(file, verdict.check.warnings);
  if (spool) {
    spool->print_within(verdict_json(file, verdict));
  } else if (arguments.json) {
    print_json(verdict_json(file, verdict));
  } else {
    print_verdict(file, verdict);
  }
  return verdict.passed() ? kPassed : kFailed;
}

}  // namespace

Handler check_command(CLI::App& command) {
  const auto arguments = std::make_shared<CheckArguments>();
  command.add_option("CAPTURE", arguments->source.path, "VCD, Saleae or sigrok CSV, or .sr")
      ->required();
  command.add_option("--bus", arguments->bus, "The protocol on the wire")
      ->required()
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
                  "Whose registers and limits apply; by default bq2019 or bq2023")
      ->type_name("CHIP")
      ->excludes(against);
  command.add_option("--sample-rate", arguments->sample_rate, "For a CSV file without times")
      ->type_name("FREQUENCY");
  command.add_flag("--strict", arguments->strict, "Fail on any warning");
  command.add_flag("--trace,!--no-trace", arguments->trace, "List the transfers (the default)");
  command.add_flag("--json", arguments->json, "Print the results as one JSON object");
  return [arguments] { return run_check(*arguments); };
}

}  // namespace bqemu::cli
