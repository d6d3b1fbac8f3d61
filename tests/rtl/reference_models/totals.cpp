#include <fmt/format.h>

#include "comparison.hpp"

namespace bqemu::reference {

Totals& Totals::operator+=(const Totals& other) {
  runs += other.runs;
  transfers += other.transfers;
  checks += other.checks;
  exact_checks += other.exact_checks;
  undecided_runs += other.undecided_runs;
  days += other.days;
  for (const auto& [name, count] : other.reached) reached[name] += count;
  return *this;
}

std::string to_string(const Totals& totals) {
  std::string text = fmt::format(
      "{} runs ({} ended undecided), {} transfers, {:.1f} days, {} checks ({} exact)", totals.runs,
      totals.undecided_runs, totals.transfers, totals.days, totals.checks, totals.exact_checks);
  for (const auto& [name, count] : totals.reached) text += fmt::format("\n  {} x {}", count, name);
  return text;
}

}  // namespace bqemu::reference
