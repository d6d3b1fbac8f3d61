#pragma once

#include <string>
#include <vector>

#include "outcome.hpp"

namespace bqemu::cli {

/// Its transfers, readings and failures in time order, then the likely causes and a verdict.
std::string outcome_text(const Outcome& outcome);
void print_outcome(const Outcome& outcome);
void print_totals(const std::vector<Outcome>& outcomes);
Json outcomes_json(const std::vector<Outcome>& outcomes);

}  // namespace bqemu::cli
