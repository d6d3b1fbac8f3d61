#pragma once

#include <memory>

#include <vector>

#include "monitor/decode/decoder.hpp"
#include "monitor/rules/rule.hpp"

namespace bqemu::monitor {

/// Judges what the wire alone does not show: when a driver looks, and what its transfers mean.
class DriverCheck {
 public:
  DriverCheck(Bench& bench, Decoder& decoder);
  ~DriverCheck();
  DriverCheck(const DriverCheck&) = delete;
  DriverCheck& operator=(const DriverCheck&) = delete;

  /// As Monitor::expect_samples().
  void expect_samples();

  /// Call as each transfer ends.
  void take(const Transfer& transfer);

  /// Call before the warnings are read.
  void catch_up();

  /// The warnings, and what finish() would add to them.
  std::vector<Warning> final_warnings() const;

  /// Likewise the evidence.
  Evidence final_evidence() const;

  /// Call when the run has ended, after its last transfer.
  void finish();

 private:
  std::vector<Advice> outstanding() const;
  void warn(const Advice& advice);

  Bench& bench_;
  Decoder& decoder_;
  std::vector<std::unique_ptr<DriverRule>> rules_;
};

}  // namespace bqemu::monitor
