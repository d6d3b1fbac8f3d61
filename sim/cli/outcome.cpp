#include "outcome.hpp"

#include <fmt/format.h>

namespace bqemu::cli {

std::string Outcome::name() const {
  return corner ? fmt::format("{} ({})", script, to_string(*corner)) : script;
}

std::string Outcome::summary() const {
  std::string checks = counted(result.checks, "check");
  if (!result.passed()) checks = fmt::format("{} of {} failed", result.failures.size(), checks);
  return fmt::format(
      "{} {}: {} in {} of simulated time{}{}", verdict(), name(), checks, to_string(simulated),
      bus_warnings.empty() ? "" : ", with " + counted(bus_warnings.size(), "bus warning"),
      result.stopped_early ? "; stopped there" : "");
}

std::vector<std::string> Outcome::warning_lines() const {
  std::vector<std::string> lines = warnings;
  for (const Warning& warning : bus_warnings) lines.push_back(describe(name(), warning));
  return lines;
}

}  // namespace bqemu::cli
