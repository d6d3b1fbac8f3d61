#include "monitor/driver/driver_check.hpp"

namespace bqemu::monitor {

DriverCheck::DriverCheck(Bench& bench, const ChipType& /*type*/, WarningLog& /*warnings*/)
    : bench_(bench) {
  for (const auto& rule : rules_) bench_.attach(*rule);
}

DriverCheck::~DriverCheck() {
  for (const auto& rule : rules_) bench_.detach(*rule);
}

void DriverCheck::take(const Transfer& transfer) {
  for (const auto& rule : rules_) rule->see(transfer);
}

void DriverCheck::catch_up(const std::optional<Transfer>& open) {
  if (open) take(*open);
  for (const auto& rule : rules_) rule->conclude(bench_.now(), false);
}

void DriverCheck::finish() {
  for (const auto& rule : rules_) rule->conclude(bench_.now(), true);
}

}  // namespace bqemu::monitor
