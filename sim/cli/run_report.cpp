#include "run_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "bqemu/xml.hpp"

namespace bqemu::cli {
namespace {

std::string verdict(const Outcome& outcome) {
  const ScriptResult& result = outcome.result;
  std::string checks = counted(result.checks, "check");
  if (!result.passed()) checks = fmt::format("{} of {} failed", result.failures.size(), checks);
  const std::size_t warnings = outcome.bus_warnings.size();
  return fmt::format("{} {}: {} in {} of simulated time{}{}", outcome.verdict(), outcome.name(),
                     checks, to_string(outcome.simulated),
                     warnings == 0 ? "" : ", with " + counted(warnings, "bus warning"),
                     result.stopped_early ? "; stopped there" : "");
}

// The script's own, then the monitor's.
std::vector<std::string> warning_lines(const Outcome& outcome) {
  std::vector<std::string> lines = outcome.warnings;
  for (const Warning& warning : outcome.bus_warnings) {
    lines.push_back(describe(outcome.name(), warning));
  }
  return lines;
}

Json outcome_json(const Outcome& outcome) {
  Json failures = Json::array(), readings = Json::array();
  for (const Failure& failure : outcome.result.failures) {
    failures.push_back({{"line", failure.where.line},
                        {"time_s", to_seconds(failure.end)},
                        {"statement", failure.statement},
                        {"expected", failure.expected},
                        {"actual", failure.actual}});
  }
  for (const Reading& reading : outcome.readings) {
    readings.push_back({{"line", reading.where.line},
                        {"time_s", to_seconds(reading.time)},
                        {"name", reading.name},
                        {"value", reading.value ? Json(*reading.value) : Json(reading.text)}});
  }
  Json json{{"file", outcome.script},
            {"passed", outcome.passed()},
            {"verdict", outcome.verdict()},
            {"checks", outcome.result.checks},
            {"duration_s", to_seconds(outcome.simulated)},
            {"failures", failures},
            {"readings", readings},
            {"warnings", warning_lines(outcome)},
            {"bus_warnings", to_json(outcome.bus_warnings)},
            {"causes", to_json(outcome.causes)}};
  if (outcome.corner) json["corner"] = to_string(*outcome.corner);
  if (outcome.transfers) {
    Json& transfers = json["transfers"] = Json::array();
    for (const Transfer& transfer : *outcome.transfers) transfers.push_back(to_json(transfer));
  }
  return json;
}

std::string junit_case(const Outcome& outcome) {
  std::string xml = fmt::format("    <testcase classname=\"bqemu\" name=\"{}\" time=\"{:.3f}\">\n",
                                escape_xml(outcome.name()), outcome.wall_seconds);
  std::string failures, readings, warnings;
  for (const Failure& failure : outcome.result.failures) failures += to_string(failure) + "\n";
  for (const Reading& reading : outcome.readings) readings += to_string(reading) + "\n";
  for (const std::string& warning : warning_lines(outcome)) warnings += warning + "\n";
  if (outcome.strict) {
    for (const Warning& warning : outcome.bus_warnings) failures += to_string(warning) + "\n";
  }
  for (const Cause& cause : outcome.causes) {
    (outcome.passed() ? warnings : failures) += describe(outcome.name(), cause) + "\n";
  }
  if (!outcome.passed()) {
    xml += fmt::format("      <failure message=\"{}\">{}</failure>\n", escape_xml(verdict(outcome)),
                       escape_xml(failures));
  }
  if (!readings.empty()) xml += "      <system-out>" + escape_xml(readings) + "</system-out>\n";
  if (!warnings.empty()) xml += "      <system-err>" + escape_xml(warnings) + "</system-err>\n";
  return xml + "    </testcase>\n";
}

}  // namespace

std::string Outcome::name() const {
  return corner ? fmt::format("{} ({})", script, to_string(*corner)) : script;
}

void print_outcome(const Outcome& outcome) {
  std::multimap<Duration, std::string> lines;
  if (outcome.transfers) {
    for (const Transfer& transfer : *outcome.transfers) {
      lines.emplace(transfer.end, outcome.script + ": " + to_string(transfer));
    }
  }
  for (const Reading& reading : outcome.readings) lines.emplace(reading.time, to_string(reading));
  for (const Failure& failure : outcome.result.failures)
    lines.emplace(failure.end, to_string(failure));
  for (const auto& [time, line] : lines) print_result(line);
  for (const Cause& cause : outcome.causes) print_result(describe(outcome.name(), cause));
  print_result(verdict(outcome));
}

void print_totals(const std::vector<Outcome>& outcomes) {
  const auto passed = std::ranges::count_if(outcomes, &Outcome::passed);
  const auto warned = std::ranges::count(outcomes, verdict_word(true, false), &Outcome::verdict);
  print_result(
      fmt::format("{} passed, {} failed{}", passed, std::ssize(outcomes) - passed,
                  warned == 0 ? "" : fmt::format("; {} of the passes with warnings", warned)));
}

void print_outcomes_as_json(const std::vector<Outcome>& outcomes) {
  Json scripts = Json::array();
  for (const Outcome& outcome : outcomes) scripts.push_back(outcome_json(outcome));
  print_json({{"passed", std::ranges::all_of(outcomes, &Outcome::passed)}, {"scripts", scripts}});
}

std::string junit_xml(const std::vector<Outcome>& outcomes) {
  const std::string counts =
      fmt::format(R"(tests="{}" failures="{}" errors="0")", outcomes.size(),
                  std::ssize(outcomes) - std::ranges::count_if(outcomes, &Outcome::passed));
  std::string xml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n  <testsuite name=\"bqemu\" "
      "{0}>\n",
      counts);
  for (const Outcome& outcome : outcomes) xml += junit_case(outcome);
  return xml + "  </testsuite>\n</testsuites>\n";
}

void print_script_warnings(const Script& script, bool every_clock) {
  for (const std::string& warning : script.warnings()) print_note(warning);
  if (every_clock && script.expected_duration() > std::chrono::minutes{1}) {
    print_note(fmt::format("{}: warning: without warp this takes longer than it simulates: {}",
                           script.name(), to_string(script.expected_duration())));
  }
}

std::vector<std::filesystem::path> files_used_by(const Script& script) {
  std::vector<std::filesystem::path> files = script.flash_files();
  files.insert(files.end(), script.log_files().begin(), script.log_files().end());
  return files;
}

}  // namespace bqemu::cli
