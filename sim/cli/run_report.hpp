#pragma once

#include <optional>
#include <string>
#include <vector>

#include "bqemu/script.hpp"
#include "monitor_report.hpp"

namespace bqemu::cli {

/// How one script went.
struct Outcome {
  std::string script;
  std::optional<Corner> corner;  ///< with --corners
  ScriptResult result;
  std::vector<Reading> readings;
  std::vector<std::string> warnings;
  std::vector<Warning> bus_warnings;
  std::vector<Cause> causes;
  std::optional<std::vector<Transfer>> transfers;  ///< when traced
  bool strict = false;
  Duration simulated{};
  double wall_seconds = 0;

  bool passed() const { return result.passed() && !(strict && !bus_warnings.empty()); }
  std::string_view verdict() const {
    return verdict_word(passed(), bus_warnings.empty() && causes.empty());
  }

  /// "a.bq", or "a.bq (fast)"
  std::string name() const;
};

/// Its transfers, readings and failures in time order, then the likely causes and a verdict.
void print_outcome(const Outcome& outcome);
void print_totals(const std::vector<Outcome>& outcomes);
void print_outcomes_as_json(const std::vector<Outcome>& outcomes);
std::string junit_xml(const std::vector<Outcome>& outcomes);

/// What checking the script found, on standard error.
void print_script_warnings(const Script& script, bool every_clock = false);

/// The flash images and logs that a script reads, which no output may overwrite.
std::vector<std::filesystem::path> files_used_by(const Script& script);

}  // namespace bqemu::cli
