#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "bqemu/monitor.hpp"

namespace bqemu::monitor {

/// One bound of a datasheet's timing table.
struct Limit {
  enum Side { kMinimum, kMaximum };

  std::string_view parameter;
  std::string_view subject;  // what is measured
  Side side;
  Duration bound;
};

/// Both bounds of one time.
struct Window {
  Limit least, most;
};

constexpr Window window(std::string_view subject, std::string_view least_parameter, Duration least,
                        std::string_view most_parameter, Duration most) {
  return {{least_parameter, subject, Limit::kMinimum, least},
          {most_parameter, subject, Limit::kMaximum, most}};
}

/// Keeps one warning for each cause. The causes are a fixed set, which bounds its size.
class WarningLog {
 public:
  explicit WarningLog(const ChipType& type) : type_(type) {}

  /// A time between two samples is off by less than their period, and that much is forgiven.
  void set_sample_period(Duration period) { slack_ = std::max(period - Duration{1}, Duration{0}); }

  void check(const Limit& limit, Duration time, Duration measured) {
    check(limit, time, measured, slack_);
  }
  void check(const Limit& limit, Duration time, Duration measured, Duration slack);
  void check(const Window& window, Duration time, Duration measured) {
    check(window.least, time, measured);
    check(window.most, time, measured);
  }

  /// Warns of a write to a reserved address, or of a 1 in a reserved bit.
  void check_write(Duration time, std::uint16_t address, std::uint8_t value);

  /// `text` is its own cause, so it must hold nothing that varies.
  void add(std::string_view parameter, Duration time, const std::string& text);

  /// `cause` is one of a fixed set. The warning keeps the `text` of the first time.
  void add(const std::string& cause, std::string_view parameter, Duration time,
           const std::string& text);

  const std::vector<Warning>& all() const { return warnings_; }

  /// Called for every time that something is warned of, and not only for the first.
  std::function<void(Duration time, std::string_view parameter)> on_warning;

 private:
  Warning& count(const std::string& cause, std::string_view parameter, Duration time);

  const ChipType& type_;
  Duration slack_{};
  std::vector<Warning> warnings_;
  std::map<std::string, std::size_t> index_of_cause_;
};

}  // namespace bqemu::monitor
