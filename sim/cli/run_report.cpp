#include "run_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "bqemu/xml.hpp"
#include "output.hpp"

namespace bqemu::cli {
namespace {

std::string describe(const Reading& reading) {
  return fmt::format("{}: at {}: {} = {}", to_string(reading.where), to_string(reading.time),
                     reading.name, reading.text);
}

std::string verdict(const Outcome& outcome) {
  const ScriptResult& result = outcome.result;
  const std::string failed = outcome.passed() ? "" : fmt::format("{} of ", result.failures.size());
  return fmt::format("{} {}: {}{} check{}{} in {} of simulated time{}",
                     outcome.passed() ? "PASS" : "FAIL", outcome.script, failed, result.checks,
                     result.checks == 1 ? "" : "s", outcome.passed() ? "" : " failed",
                     to_string(outcome.simulated), result.stopped_early ? "; stopped there" : "");
}

Json to_json(const Outcome& outcome) {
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
  return {{"file", outcome.script},
          {"passed", outcome.passed()},
          {"checks", outcome.result.checks},
          {"duration_s", to_seconds(outcome.simulated)},
          {"failures", failures},
          {"readings", readings},
          {"warnings", outcome.warnings}};
}

std::string junit_case(const Outcome& outcome) {
  std::string xml = fmt::format("    <testcase classname=\"bqemu\" name=\"{}\" time=\"{:.3f}\">\n",
                                escape_xml(outcome.script), outcome.wall_seconds);
  std::string failures, readings, warnings;
  for (const Failure& failure : outcome.result.failures) failures += to_string(failure) + "\n";
  for (const Reading& reading : outcome.readings) readings += describe(reading) + "\n";
  for (const std::string& warning : outcome.warnings) warnings += warning + "\n";
  if (!outcome.passed()) {
    xml += fmt::format("      <failure message=\"{}\">{}</failure>\n", escape_xml(verdict(outcome)),
                       escape_xml(failures));
  }
  if (!readings.empty()) xml += "      <system-out>" + escape_xml(readings) + "</system-out>\n";
  if (!warnings.empty()) xml += "      <system-err>" + escape_xml(warnings) + "</system-err>\n";
  return xml + "    </testcase>\n";
}

}  // namespace

void print_outcome(const Outcome& outcome) {
  std::multimap<Duration, std::string> lines;
  for (const Reading& reading : outcome.readings) lines.emplace(reading.time, describe(reading));
  for (const Failure& failure : outcome.result.failures)
    lines.emplace(failure.end, to_string(failure));
  for (const auto& [time, line] : lines) print_result(line);
  print_result(verdict(outcome));
}

void print_outcomes_as_json(const std::vector<Outcome>& outcomes) {
  Json scripts = Json::array();
  for (const Outcome& outcome : outcomes) scripts.push_back(to_json(outcome));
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

}  // namespace bqemu::cli
