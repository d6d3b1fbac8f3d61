#pragma once

#include <utility>

#include "log/table.hpp"

namespace bqemu::logs {

/// Where time stamps are coarser than the sampling, many rows share one, and all but the first and
/// the last of them would last no time. This spreads them evenly up to the next stamp. The few rows
/// that a cycler writes at a change of step stay where they are.
class SharedStamps {
 public:
  /// `read` gives the log's next sample, or nothing from its end on.
  std::optional<LogSample> next(const auto& read) {
    while (given_ == run_.size()) {
      if (following_.empty() && !(ahead_ = read())) return std::nullopt;
      run_.swap(following_);
      following_.clear();
      while (ahead_ && (following_.empty() || ahead_->time == following_[0].time)) {
        following_.push_back(*std::exchange(ahead_, read()));
      }
      const std::size_t rows_before = std::exchange(given_, 0);
      if (std::min(run_.size(), std::max(rows_before, following_.size())) >= kFewestRows) spread();
    }
    return run_[given_++];
  }

  RowCount spread_rows;

 private:
  static constexpr std::size_t kFewestRows = 3;  // two are a step, and lose nothing
  static constexpr Duration kCoarsestStamp = std::chrono::minutes{1};  // as a spreadsheet saves it

  void spread() {
    const Duration::rep rows = std::ssize(run_);
    Duration span = following_.empty() ? Duration::max() : following_[0].time - run_[0].time;
    // Before a pause or the end of the log, the rows keep the pace of those before them.
    if (span > kCoarsestStamp) span = std::min(spacing_ * rows, kCoarsestStamp);
    if (span == Duration{}) return;
    spacing_ = span / rows;
    for (Duration::rep row = 0; row < rows; ++row) run_[row].time += span * row / rows;
    spread_rows.add(run_[0].line, run_.size());
  }

  std::vector<LogSample> run_, following_;  // each the rows with one stamp
  std::optional<LogSample> ahead_;          // the first row after those
  std::size_t given_ = 0;                   // of `run_`
  Duration spacing_{};                      // in the run last spread
};

}  // namespace bqemu::logs
