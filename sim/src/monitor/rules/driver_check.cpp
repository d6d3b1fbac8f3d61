#include "monitor/rules/driver_check.hpp"

#include <algorithm>

namespace bqemu::monitor {

DriverCheck::DriverCheck(Bench& bench, const ChipType& type, WarningLog& warnings)
    : bench_(bench), warnings_(warnings) {
  const Advise advise = [this](const Advice& advice) { warn(advice); };
  rules_.push_back(type.bus == Bus::Hdq ? make_hdq_sampling_rule(type, advise)
                                        : make_sdq_sampling_rule(advise));
  rules_.push_back(make_read_only_rule(type, advise));
  rules_.push_back(make_torn_read_rule(bench, type, advise));
  for (const auto& rule : rules_) bench_.attach(*rule);
}

DriverCheck::~DriverCheck() {
  for (const auto& rule : rules_) bench_.detach(*rule);
}

void DriverCheck::expect_samples() {
  for (const auto& rule : rules_) rule->expect_samples();
}

void DriverCheck::take(const Transfer& transfer) {
  for (const auto& rule : rules_) rule->see(transfer);
}

void DriverCheck::catch_up(const std::optional<Transfer>& open) {
  if (open) take(*open);
  for (const auto& rule : rules_) rule->catch_up(bench_.now());
}

std::vector<Warning> DriverCheck::with_outstanding(std::vector<Warning> warnings) const {
  for (const auto& rule : rules_) {
    for (const Advice& advice : rule->outstanding()) {
      const auto known = first_texts_.find(advice.cause);
      if (known == first_texts_.end()) {
        warnings.push_back({std::string(advice.parameter), advice.text, advice.time});
      } else if (const auto same = std::ranges::find(warnings, known->second, &Warning::text);
                 same != warnings.end()) {
        ++same->count;
      }
    }
  }
  return warnings;
}

void DriverCheck::finish() {
  for (const auto& rule : rules_) {
    for (const Advice& advice : rule->outstanding()) warn(advice);
    rule->forget();
  }
}

void DriverCheck::warn(const Advice& advice) {
  first_texts_.try_emplace(advice.cause, advice.text);
  warnings_.add(advice.cause, advice.parameter, advice.time, advice.text);
}

}  // namespace bqemu::monitor
