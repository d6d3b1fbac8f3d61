// The server's half of `bqemu tell`.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "commands.hpp"
#include "interrupt.hpp"
#include "output.hpp"
#include "run_report.hpp"
#include "tell.hpp"

namespace bqemu::cli {
namespace {

constexpr std::string_view kToldFile = "<tell>";  // in messages
constexpr std::size_t kMostToldReadings = 10'000;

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
  if (outcome.started)
    output = form == "json" ? json_text(outcomes_json({outcome})) + "\n" : outcome_text(outcome);
  std::vector<std::string> notes = outcome.warning_lines();
  if (outcome.has_error()) notes.push_back(outcome.error);
  const ExitStatus status = outcome.has_error() ? kBadInput : outcome.passed() ? kPassed : kFailed;
  return join_fields<3>(
      {std::to_string(status), output, fmt::format("{}", fmt::join(notes, "\n"))});
}

}  // namespace bqemu::cli
