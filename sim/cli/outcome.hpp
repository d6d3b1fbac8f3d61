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

  /// The line that starts with the verdict.
  std::string summary() const;

  /// The script's own, then the monitor's.
  std::vector<std::string> warning_lines() const;
};

}  // namespace bqemu::cli
