#pragma once

#include <optional>
#include <string>
#include <vector>

#include "bqemu/monitor.hpp"
#include "bqemu/script.hpp"
#include "output.hpp"

namespace bqemu::cli {

/// How one script went.
struct Outcome {
  std::string script;
  ScriptResult result;
  std::vector<Reading> readings;
  std::vector<std::string> warnings;
  std::vector<Warning> bus_warnings;
  std::optional<std::vector<Transfer>> transfers;  ///< when traced
  bool strict = false;
  Duration simulated{};
  double wall_seconds = 0;

  bool passed() const { return result.passed() && !(strict && !bus_warnings.empty()); }
};

/// Its transfers, readings and failures in time order, then a verdict.
void print_outcome(const Outcome& outcome);
void print_outcomes_as_json(const std::vector<Outcome>& outcomes);
std::string junit_xml(const std::vector<Outcome>& outcomes);

/// What checking the script found, on standard error.
void print_script_warnings(const Script& script, bool every_clock = false);

/// The monitor's warnings about a script or a capture, on standard error.
void print_warnings(const std::string& file, const std::vector<Warning>& warnings);
Json to_json(const std::vector<Warning>& warnings);
Json to_json(const Transfer& transfer);

}  // namespace bqemu::cli
