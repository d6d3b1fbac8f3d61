#include "monitor/rules/driver_check.hpp"

#include <algorithm>

namespace bqemu::monitor {

DriverCheck::DriverCheck(Bench& bench, Decoder& decoder) : bench_(bench), decoder_(decoder) {
  const ChipType& type = decoder.type();
  const Advise advise = [this](const Advice& advice) { warn(advice); };
  rules_.push_back(type.bus == Bus::Hdq ? make_hdq_sampling_rule(type, advise)
                                        : make_sdq_sampling_rule(type, advise));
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

void DriverCheck::catch_up() {
  if (const std::optional<Transfer>& open = decoder_.open_transfer()) take(*open);
  for (const auto& rule : rules_) rule->catch_up(bench_.now());
}

std::vector<Warning> DriverCheck::final_warnings() const {
  WarningLog log = decoder_.warnings();
  log.on_warning = nullptr;
  for (const Advice& advice : outstanding())
    log.add(advice.kind, advice.time, advice.text, advice.address);
  return log.all();
}

Evidence DriverCheck::final_evidence() const {
  Evidence evidence = decoder_.evidence();
  for (const Advice& advice : outstanding()) {
    if (advice.misreads) evidence.misreadings.emplace(advice.kind.id);
  }
  return evidence;
}

void DriverCheck::finish() {
  for (const Advice& advice : outstanding()) warn(advice);
  for (const auto& rule : rules_) rule->forget();
}

std::vector<Advice> DriverCheck::outstanding() const {
  std::vector<Advice> all;
  for (const auto& rule : rules_) std::ranges::move(rule->outstanding(), std::back_inserter(all));
  return all;
}

void DriverCheck::warn(const Advice& advice) {
  decoder_.warnings().add(advice.kind, advice.time, advice.text, advice.address);
  if (advice.misreads) decoder_.evidence().misreadings.emplace(advice.kind.id);
}

}  // namespace bqemu::monitor
