#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "bqemu/monitor.hpp"
#include "monitor/decode/warning_ids.hpp"

namespace bqemu::monitor {

/// What a driver did wrong, and what to change.
struct Advice {
  WarningKind kind;
  Duration time{};
  std::string text;
  bool misreads = false;      // this very part, and not only one at another corner
  std::uint16_t address = 0;  // see WarningLog::add()
};

using Advise = std::function<void(const Advice&)>;

/// One way to judge a driver. It sees the wire and the host's samples as an observer.
class DriverRule : public Observer {
 public:
  void wire_changed(Duration /*time*/, const WireState& /*wire*/) override {}

  /// From now on a host that takes no sample has not looked, and is not merely unseen.
  virtual void expect_samples() {}

  /// A transfer as far as it has come. It is shown again as it grows, and when it has ended.
  virtual void see(const Transfer& /*transfer*/) {}

  /// Gives the advice that is certain by `now`.
  virtual void catch_up(Duration /*now*/) {}

  /// The advice that is still to come if the host does nothing more.
  virtual std::vector<Advice> outstanding() const { return {}; }

  /// Drops what is outstanding.
  virtual void forget() {}
};

std::unique_ptr<DriverRule> make_hdq_sampling_rule(const ChipType& type, Advise advise);
std::unique_ptr<DriverRule> make_sdq_sampling_rule(const ChipType& type, Advise advise);
std::unique_ptr<DriverRule> make_read_only_rule(const ChipType& type, Advise advise);
std::unique_ptr<DriverRule> make_torn_read_rule(const Bench& bench, const ChipType& type,
                                                const Advise& advise);

}  // namespace bqemu::monitor
