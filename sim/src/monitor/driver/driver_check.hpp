#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "monitor/warning_log.hpp"

namespace bqemu::monitor {

/// One way to judge a driver. It sees the wire and the host's samples as an observer.
class DriverRule : public Observer {
 public:
  /// A transfer as far as it has come. It is shown again as it grows, and when it has ended.
  virtual void see(const Transfer& /*transfer*/) {}

  /// Warns of all that is certain by `now`. With `finished`, the host will do nothing more.
  virtual void conclude(Duration /*now*/, bool /*finished*/) {}
};

/// Judges what the wire alone does not show: when a driver looks, and what its transfers mean.
class DriverCheck {
 public:
  DriverCheck(Bench& bench, const ChipType& type, WarningLog& warnings);
  ~DriverCheck();
  DriverCheck(const DriverCheck&) = delete;
  DriverCheck& operator=(const DriverCheck&) = delete;

  /// Call as each transfer ends.
  void take(const Transfer& transfer);

  /// Call before the warnings are read, with the transfer that is going on.
  void catch_up(const std::optional<Transfer>& open);

  /// Call when the run has ended, after its last transfer.
  void finish();

 private:
  Bench& bench_;
  std::vector<std::unique_ptr<DriverRule>> rules_;
};

}  // namespace bqemu::monitor
