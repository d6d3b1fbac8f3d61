#pragma once

#include <string>

#include "reference.hpp"
#include "scenario.hpp"

namespace bqemu::reference {

struct Totals {
  std::int64_t runs = 0, transfers = 0;
  std::int64_t checks = 0, exact_checks = 0;  ///< bytes and pins; those with one allowed value
  std::int64_t undecided_runs = 0;            ///< ended early because the documents are silent
  double days = 0;
  Reached reached;

  Totals& operator+=(const Totals& other);
};

std::string to_string(const Totals& totals);

struct Outcome {
  Totals totals;
  std::string mismatch;   ///< empty if the RTL and the reference agreed
  std::string undecided;  ///< why the run ended early, if it did
  std::string script;     ///< what was done; after a mismatch its last line fails
  std::size_t steps_done = 0;
  Duration end{};
};

/// Plays the scenario on the RTL and on the reference, up to their first disagreement.
Outcome compare(const Scenario& scenario, Flaw flaw = Flaw::None);

/// Drops steps and chips from a failing scenario, and halves its waits and noise, while it still
/// fails.
Scenario shrink(Scenario scenario, Flaw flaw = Flaw::None);

}  // namespace bqemu::reference
