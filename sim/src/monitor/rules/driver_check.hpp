#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "monitor/decode/warning_log.hpp"
#include "monitor/rules/rule.hpp"

namespace bqemu::monitor {

/// Judges what the wire alone does not show: when a driver looks, and what its transfers mean.
class DriverCheck {
 public:
  DriverCheck(Bench& bench, const ChipType& type, WarningLog& warnings);
  ~DriverCheck();
  DriverCheck(const DriverCheck&) = delete;
  DriverCheck& operator=(const DriverCheck&) = delete;

  /// As Monitor::expect_samples().
  void expect_samples();

  /// Call as each transfer ends.
  void take(const Transfer& transfer);

  /// Call before the warnings are read, with the transfer that is going on.
  void catch_up(const std::optional<Transfer>& open);

  /// `warnings`, and what finish() would add to them.
  std::vector<Warning> with_outstanding(std::vector<Warning> warnings) const;

  /// Call when the run has ended, after its last transfer.
  void finish();

 private:
  void warn(const Advice& advice);

  Bench& bench_;
  WarningLog& warnings_;
  std::map<std::string, std::string> first_texts_;  // by cause
  std::vector<std::unique_ptr<DriverRule>> rules_;
};

}  // namespace bqemu::monitor
