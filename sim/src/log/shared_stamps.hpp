#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "bqemu/log.hpp"

namespace bqemu::logs {

/// Where time stamps are coarser than the sampling, many rows share one, and all but the first and
/// the last of them would last no time. This spreads them evenly up to the next stamp. The few rows
/// that a cycler writes at a change of step stay where they are.
class SharedStamps {
 public:
  using Source = std::function<std::optional<LogSample>()>;

  explicit SharedStamps(Source source) : source_(std::move(source)) {}

  std::optional<LogSample> next();

  std::size_t spread_rows() const { return spread_rows_; }
  std::size_t first_spread_line() const { return first_spread_line_; }

 private:
  using Run = std::vector<LogSample>;  // rows with one stamp

  void read_following();
  void spread();

  Source source_;
  bool started_ = false;
  Run run_, following_;
  std::optional<LogSample> ahead_;  // the first row after `following_`
  std::size_t given_ = 0;           // of `run_`
  Duration spacing_{};              // in the run last spread
  std::size_t spread_rows_ = 0, first_spread_line_ = 0;
};

}  // namespace bqemu::logs
