#pragma once

// From the time cells of a log to the times of its samples.

#include <array>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "log/values.hpp"
#include "text/timestamp.hpp"

namespace bqemu::logs {

/// Turns the time cells of successive rows into the time since the first.
class Timeline {
 public:
  /// Reads ahead until the order of day and month is clear. The arguments must outlive this.
  Timeline(const Layout& layout, const Columns& columns, const ValueReader& values,
           const LogOptions& options);

  /// Nothing for a row to skip. Throws FixableError.
  std::optional<Duration> advance(const CellRow& row);

  Duration latest() const { return latest_; }
  std::optional<DateOrder> date_order() const { return date_order_; }

 private:
  enum class Form { kNumber, kClock, kLocalDate, kZonedDate };

  std::string_view text_of(const CellRow& row);
  std::optional<DateOrder> find_date_order(Table table);
  long double read(std::string_view text, Form& form) const;
  FixableError backward_error(std::string_view text, bool new_day) const;

  const Columns& columns_;
  const ValueReader& values_;
  const LogOptions& options_;
  std::string date_and_time_, latest_text_;
  std::optional<DateOrder> date_order_;  // for dates that do not show their own
  std::optional<Form> form_;
  long double origin_ = 0;
  Duration latest_{};
  std::size_t repeats_ = 0, skipped_in_a_row_ = 0;
};

/// Where time stamps are coarser than the sampling, many rows share one, and all but the first and
/// the last of them would last no time. This spreads them evenly up to the next stamp. The few rows
/// that a cycler writes at a change of step stay where they are.
class SharedStamps {
 public:
  /// `read` gives the log's next sample, or nothing at its end.
  std::optional<LogSample> next(const auto& read) {
    while (given_ == run_.size()) {
      if (started_ && following_.empty()) return std::nullopt;
      if (!std::exchange(started_, true)) ahead_ = read();
      run_.swap(following_);
      following_.clear();
      for (; ahead_ && (following_.empty() || ahead_->time == following_[0].time);
           ahead_ = read()) {
        following_.push_back(*ahead_);
      }
      const std::size_t rows_before = std::exchange(given_, 0);
      if (std::min(run_.size(), std::max(rows_before, following_.size())) >= kFewestRows) spread();
    }
    return run_[given_++];
  }

  const RowCount& spread_rows() const { return spread_rows_; }

 private:
  static constexpr std::size_t kFewestRows = 3;  // two are a step, and lose nothing

  void spread();

  bool started_ = false;
  std::vector<LogSample> run_, following_;  // each the rows with one stamp
  std::optional<LogSample> ahead_;          // the first row after those
  std::size_t given_ = 0;                   // of `run_`
  Duration spacing_{};                      // in the run last spread
  RowCount spread_rows_;
};

/// Finds where the logger seems to have been off: a step far longer than all those around it.
class GapFinder {
 public:
  void see(const LogSample& sample);

  /// The line of the gap with the most charge and a warning, or line 0 if all hold little.
  std::pair<std::size_t, std::string> warning() const;

 private:
  struct Step {
    Duration length{};
    double charge = 0;
    std::size_t line = 0;
  };

  void add(const Step& step);

  std::array<Step, 8> recent_;
  std::size_t steps_ = 0, gaps_ = 0;
  Duration time_{};
  double amperes_ = 0, charge_ = 0, charge_in_gaps_ = 0;
  Step largest_;
};

}  // namespace bqemu::logs
