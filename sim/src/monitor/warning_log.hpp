#pragma once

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

/// Keeps one warning for each cause. The causes are a fixed set, which bounds its size.
class WarningLog {
 public:
  explicit WarningLog(const ChipType& type) : type_(type) {}

  void check(const Limit& limit, Duration time, Duration measured);

  /// Warns of a write to a reserved address, or of a 1 in a reserved bit.
  void check_write(Duration time, std::uint16_t address, std::uint8_t value);

  /// `text` is its own cause, so it must hold nothing that varies.
  void add(std::string_view parameter, Duration time, const std::string& text);

  /// `cause` is one of a fixed set. The warning keeps the `text` of the first time.
  void add(const std::string& cause, std::string_view parameter, Duration time,
           const std::string& text);

  const std::vector<Warning>& all() const { return warnings_; }

 private:
  Warning& count(const std::string& cause, std::string_view parameter, Duration time);

  const ChipType& type_;
  std::vector<Warning> warnings_;
  std::map<std::string, std::size_t> index_of_cause_;
};

}  // namespace bqemu::monitor
