#include "outcome.hpp"

#include <fmt/format.h>

namespace bqemu::cli {

std::string Outcome::name() const {
  return corner ? fmt::format("{} ({})", script, to_string(*corner)) : script;
}

std::string Outcome::summary() const {
  if (!started) return fmt::format("{} {}: not run", verdict(), name());
  std::string checks = counted(result.checks, "check");
  if (!result.passed()) checks = fmt::format("{} of {} failed", result.failures.size(), checks);
  std::string with;
  if (!warnings.empty()) with = ", with " + counted(warnings.size(), "warning");
  if (!bus_warnings.empty()) {
    with += (with.empty() ? ", with " : " and ") + counted(bus_warnings.size(), "bus warning");
  }
  return fmt::format("{} {}: {} in {} {}{}{}", verdict(), name(), checks, to_string(simulated),
                     port.empty() ? "of simulated time" : "on " + port, with,
                     result.stopped_early ? "; stopped there" : "");
}

std::vector<std::string> Outcome::warning_lines() const {
  std::vector<std::string> lines = warnings;
  for (const Warning& warning : bus_warnings) lines.push_back(describe(name(), warning));
  return lines;
}

}  // namespace bqemu::cli
