#pragma once

#include <optional>
#include <string>
#include <vector>

#include "bqemu/simulation.hpp"
#include "monitor_report.hpp"

namespace bqemu::cli {

/// How one script went.
struct Outcome : Findings {
  std::string script;
  std::optional<Corner> corner;  ///< with --corners
  std::vector<Reading> readings;
  std::optional<std::vector<Transfer>> transfers;  ///< when traced
  std::string error;  ///< why it could not run, or not to its end, or a file could not be written
  bool started = false, strict = false;
  Duration simulated{};
  double wall_seconds = 0;
  std::string port{};  ///< if it ran on a real wire

  bool passed() const {
    return error.empty() && result.passed() && !(strict && !bus_warnings.empty());
  }
  bool has_error() const { return !error.empty(); }
  std::string_view verdict() const {
    return has_error() ? "ERROR" : verdict_word(passed(), nothing_to_report());
  }

  /// "a.bq", or "a.bq (fast)"
  std::string name() const;

  /// The line that starts with the verdict.
  std::string summary() const;

  /// The script's own, then the monitor's.
  std::vector<std::string> warning_lines() const;
};

}  // namespace bqemu::cli
