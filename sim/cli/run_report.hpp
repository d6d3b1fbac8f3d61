#pragma once

#include <string>
#include <vector>

#include "bqemu/script.hpp"

namespace bqemu::cli {

/// How one script went.
struct Outcome {
  std::string script;
  ScriptResult result;
  std::vector<Reading> readings;
  std::vector<std::string> warnings;
  Duration simulated{};
  double wall_seconds = 0;

  bool passed() const { return result.passed(); }
};

/// Its readings and failures in time order, then a verdict.
void print_outcome(const Outcome& outcome);
void print_outcomes_as_json(const std::vector<Outcome>& outcomes);
std::string junit_xml(const std::vector<Outcome>& outcomes);

}  // namespace bqemu::cli
