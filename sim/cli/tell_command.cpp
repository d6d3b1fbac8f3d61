#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <cstdio>
#include <nlohmann/json.hpp>

#include "bqemu/serve.hpp"
#include "commands.hpp"
#include "interrupt.hpp"
#include "output.hpp"
#include "run_report.hpp"
#include "tell.hpp"

namespace bqemu::cli {
namespace {

// A request is: kTellProtocol, "json" or "text", the client's folder, and the statements.
// A reply is: the exit status, standard output, and standard error.
constexpr std::string_view kTellProtocol = "bqemu tell 1";
constexpr std::string_view kToldFile = "<tell>";  // in messages
constexpr std::size_t kMostToldBytes = 65'536, kMostToldReadings = 10'000;

template <std::size_t kCount>
std::string join_fields(const std::array<std::string, kCount>& fields) {
  return fmt::format("{}", fmt::join(fields, std::string_view("\0", 1)));
}

template <std::size_t kCount>
std::array<std::string, kCount> split_fields(std::string_view message) {
  std::array<std::string, kCount> fields;
  for (std::size_t i = 0; i + 1 < kCount; ++i) {
    fields[i] = message.substr(0, message.find('\0'));
    message.remove_prefix(std::min(fields[i].size() + 1, message.size()));
  }
  fields.back() = message;
  return fields;
}

// Of the warnings, those that are new or have happened again.
template <typename AnyWarning>
std::vector<AnyWarning> raised_since(const std::vector<AnyWarning>& before,
                                     const std::vector<AnyWarning>& now) {
  std::vector<AnyWarning> raised;
  for (std::size_t i = 0; i < now.size(); ++i) {
    if (i >= before.size() || now[i].count != before[i].count) raised.push_back(now[i]);
  }
  return raised;
}

// Files are relative to the folder of `file`. The outcome has only what happened meanwhile.
Outcome run_told(Simulation& simulation, const std::string& statements, const std::string& file) {
  const Bench& bench = simulation.bench();
  const Duration start = bench.now();
  const ScriptResult old_result = simulation.findings().result;
  const std::size_t old_warnings = simulation.warnings().size();
  const std::vector<PackWarning> old_pack_warnings = bench.pack_warnings();
  const std::vector<Warning> old_bus_warnings = simulation.monitor().warnings();

  Outcome outcome;
  outcome.script = kToldFile;
  try {
    outcome.result = simulation.run(statements, file, [&](const Reading& found) {
      if (outcome.readings.size() == kMostToldReadings) {
        throw InputError(fmt::format("one 'tell' prints at most {} readings", kMostToldReadings));
      }
      outcome.readings.push_back(found);
    });
  } catch (const Interrupted&) {
    throw;
  } catch (const std::exception& error) {
    outcome.error = describe(error);
    outcome.result = simulation.findings().result;
    outcome.result.checks -= old_result.checks;
    std::vector<Failure>& failures = outcome.result.failures;
    failures.erase(failures.begin(), failures.begin() + std::ssize(old_result.failures));
  }
  outcome.simulated = bench.now() - start;
  outcome.started = !outcome.has_error() || outcome.result.checks > 0 ||
                    !outcome.readings.empty() || bench.now() > start;

  outcome.warnings.assign(simulation.warnings().begin() + static_cast<std::ptrdiff_t>(old_warnings),
                          simulation.warnings().end());
  for (const PackWarning& warning : raised_since(old_pack_warnings, bench.pack_warnings())) {
    outcome.warnings.push_back(describe(outcome.script, warning));
  }
  outcome.bus_warnings = raised_since(old_bus_warnings, simulation.monitor().warnings());
  if (!outcome.result.passed() || !outcome.bus_warnings.empty()) {
    outcome.causes = simulation.findings().causes;
    std::erase_if(outcome.causes,
                  [&](const Cause& cause) { return cause.time.value_or(start) < start; });
  }
  return outcome;
}

// The folder was for finding files, and only clutters a message.
void leave_folder_out(Outcome& outcome, const std::string& file) {
  for (Reading& reading : outcome.readings) reading.where.file = kToldFile;
  for (Failure& failure : outcome.result.failures) failure.where.file = kToldFile;
  const auto shorten = [&](std::string& line) {
    if (line.starts_with(file)) line.replace(0, file.size(), kToldFile);
  };
  std::ranges::for_each(outcome.warnings, shorten);
  shorten(outcome.error);
}

struct TellArguments {
  std::filesystem::path socket;
  std::vector<std::string> statements;
  bool json = false;
};

std::string gather_statements(const std::vector<std::string>& arguments) {
  std::string text = fmt::format("{}", fmt::join(arguments, "\n"));
  if (text == "-") {
    text.resize(kMostToldBytes + 1);
    text.resize(std::fread(text.data(), 1, text.size(), stdin));
  }
  if (text.size() <= kMostToldBytes) return text;
  throw InputError(
      fmt::format("one 'tell' takes at most {} KiB of statements", kMostToldBytes >> 10));
}

ExitStatus run_tell(const TellArguments& arguments) {
  const std::string request = join_fields<4>(
      {std::string(kTellProtocol), arguments.json ? "json" : "text",
       std::filesystem::current_path().string(), gather_statements(arguments.statements)});
  const auto [status, output, notes] = split_fields<3>(ask_server(arguments.socket, request));
  if (!notes.empty()) print_note(notes);
  print_text(output);
  if (status == std::to_string(kPassed)) return kPassed;
  if (status == std::to_string(kFailed)) return kFailed;

  const auto has_space = [](const std::string& text) {
    return text.find(' ') != std::string::npos;
  };
  if (arguments.statements.size() > 1 && std::ranges::none_of(arguments.statements, has_space)) {
    print_note(fmt::format("bqemu: note: each argument is a statement; did you mean {}?",
                           quote(fmt::format("{}", fmt::join(arguments.statements, " ")))));
  }
  return kBadInput;
}

}  // namespace

std::string describe(const std::string& file, const PackWarning& warning) {
  return fmt::format("{}: warning: {}", file, to_string(warning));
}

std::string answer_tell(Simulation& simulation, const std::string& request) {
  const auto [protocol, form, folder, statements] = split_fields<4>(request);
  if (protocol != kTellProtocol) {
    return join_fields<3>(
        {std::to_string(kBadInput), "",
         "bqemu: error: this server answers only the 'bqemu tell' of " BQEMU_VERSION});
  }
  const std::string file = (std::filesystem::path(folder) / kToldFile).string();
  Outcome outcome = run_told(simulation, statements, file);
  leave_folder_out(outcome, file);

  std::string output;
  if (outcome.started) {
    output =
        form == "json"
            ? outcomes_json({outcome}).dump(2, ' ', false, Json::error_handler_t::replace) + "\n"
            : outcome_text(outcome);
  }
  std::vector<std::string> notes = outcome.warning_lines();
  if (outcome.has_error()) notes.push_back(outcome.error);
  const ExitStatus status = outcome.has_error() ? kBadInput : outcome.passed() ? kPassed : kFailed;
  return join_fields<3>(
      {std::to_string(status), output, fmt::format("{}", fmt::join(notes, "\n"))});
}

Handler tell_command(CLI::App& command) {
  const auto arguments = std::make_shared<TellArguments>();
  command.add_option("PATH", arguments->socket, "The server's --commands socket")->required();
  command
      .add_option("STATEMENT", arguments->statements,
                  "Each is a line of a script, in quotes; - is standard input")
      ->required();
  command.add_flag("--json", arguments->json, "Print the results as one JSON object");
  return [arguments] { return run_tell(*arguments); };
}

}  // namespace bqemu::cli
