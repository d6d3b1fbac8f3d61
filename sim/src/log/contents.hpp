#pragma once

// What a column's cells say about it.

#include <cstddef>
#include <optional>
#include <vector>

#include "log/heading.hpp"
#include "log/layout.hpp"
#include "log/table.hpp"

namespace bqemu::logs {

enum class Activity { kNone, kFaint, kLive };

/// Reads as far into the table as the questions put to it need.
class Contents {
 public:
  explicit Contents(const Layout& layout);

  /// False for an unused channel: every cell is empty or zero. A temperature or a voltage may also
  /// show an open input's noise, or a placeholder such as -9999.
  bool in_use(std::size_t column, Role role);

  // These go by the first rows.
  bool has_figures(std::size_t column) const;
  bool has_clock_times(std::size_t column) const;
  bool rises(std::size_t column) const;

 private:
  const Layout& layout_;
  std::optional<Table> table_;
  std::vector<Activity> activity_;  // the most that each column has shown so far
};

}  // namespace bqemu::logs
