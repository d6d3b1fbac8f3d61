#include "run_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

namespace bqemu::cli {
namespace {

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
                        {"value", reading.value  ? Json(*reading.value)
                                  : reading.real ? Json(*reading.real)
                                                 : Json(reading.text)}});
  }
  Json json{{"file", outcome.script},
            {"passed", outcome.passed()},
            {"verdict", outcome.verdict()},
            {"checks", outcome.result.checks},
            {"duration_s", to_seconds(outcome.simulated)},
            {"failures", failures},
            {"readings", readings},
            {"warnings", outcome.warning_lines()},
            {"bus_warnings", to_json(outcome.bus_warnings)},
            {"causes", to_json(outcome.causes)}};
  if (outcome.has_error()) json["error"] = outcome.error;
  if (outcome.corner) json["corner"] = to_string(*outcome.corner);
  if (outcome.transfers) {
    Json& transfers = json["transfers"] = Json::array();
    for (const Transfer& transfer : *outcome.transfers) transfers.push_back(to_json(transfer));
  }
  return json;
}

}  // namespace

std::string outcome_text(const Outcome& outcome) {
  std::multimap<Duration, std::string> lines;
  if (outcome.transfers) {
    for (const Transfer& transfer : *outcome.transfers) {
      lines.emplace(transfer.end, outcome.script + ": " + to_string(transfer));
    }
  }
  for (const Reading& reading : outcome.readings) lines.emplace(reading.time, to_string(reading));
  for (const Failure& failure : outcome.result.failures)
    lines.emplace(failure.end, to_string(failure));
  std::string text;
  for (const auto& [time, line] : lines) text += line + "\n";
  for (const Cause& cause : outcome.causes) text += describe(outcome.name(), cause) + "\n";
  return text + outcome.summary() + "\n";
}

void print_outcome(const Outcome& outcome) {
  print_text(outcome_text(outcome));
  flush_results();
}

void print_totals(const std::vector<Outcome>& outcomes) {
  const auto passed = std::ranges::count_if(outcomes, &Outcome::passed);
  const auto errors = std::ranges::count_if(outcomes, &Outcome::has_error);
  const auto warned = std::ranges::count_if(outcomes, [](const Outcome& outcome) {
    return outcome.passed() && !outcome.nothing_to_report();
  });
  print_result(
      fmt::format("{} passed, {} failed{}{}", passed, std::ssize(outcomes) - passed - errors,
                  errors == 0 ? "" : ", " + counted(static_cast<std::uint64_t>(errors), "error"),
                  warned == 0 ? "" : fmt::format("; {} of the passes with warnings", warned)));
}

Json outcomes_json(const std::vector<Outcome>& outcomes) {
  Json scripts = Json::array();
  for (const Outcome& outcome : outcomes) scripts.push_back(outcome_json(outcome));
  return {{"passed", std::ranges::all_of(outcomes, &Outcome::passed)}, {"scripts", scripts}};
}

}  // namespace bqemu::cli
