#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "bqemu/monitor.hpp"
#include "monitor/decode/warning_ids.hpp"

namespace bqemu::monitor {

/// The least time that must pass before the host's next pulse or command.
struct Wait {
  Interval interval;
  TimeLimit least;
};

Wait wait_after(const FlashCommand& command);

/// Keeps one warning for each id, or for each id and register. That bounds its size.
class WarningLog {
 public:
  explicit WarningLog(const ChipType& type) : type_(type) {}

  /// A recorded time may be off by this much, which is forgiven.
  void set_slack(Duration slack) { slack_ = slack; }

  /// Each of these holds `measured`, which began at `time`, to a limit.
  void check(const Wait& wait, Duration time, Duration measured);
  void check(const Interval& interval, const TimeRange& range, Duration time, Duration measured) {
    check(interval, range, time, measured, slack_);
  }
  void check(const Interval& interval, const TimeRange& range, Duration time, Duration measured,
             Duration slack);

  /// Warns of a write to a reserved address, or of a 1 in a reserved bit.
  void check_write(Duration time, std::uint16_t address, std::uint8_t value);

  /// Warnings of one kind are counted together, unless they concern different `address`es. The
  /// warning keeps the text of the first time.
  void add(const WarningKind& kind, Duration time, std::string text, std::uint16_t address = 0);

  const std::vector<Warning>& all() const { return warnings_; }

  /// Called for every time that something is warned of, with that time's own figures.
  std::function<void(const Warning&)> on_warning;

 private:
  void add_timing(const Interval& interval, const TimeLimit& limit, Duration time,
                  Duration measured);
  void count(Warning warning, std::uint16_t address);

  const ChipType& type_;
  Duration slack_{};
  std::vector<Warning> warnings_;
  std::map<std::pair<std::string, std::uint16_t>, std::size_t> index_;  // by id and address
};

}  // namespace bqemu::monitor
