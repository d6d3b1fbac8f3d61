#include "log/shared_stamps.hpp"

#include <algorithm>
#include <utility>

namespace bqemu::logs {
namespace {

// Two rows with one stamp are a step, and lose nothing.
constexpr std::size_t kFewestRowsSpread = 3;

// A spreadsheet saves a date and time to the minute.
constexpr Duration kCoarsestStamp = std::chrono::minutes{1};

}  // namespace

std::optional<LogSample> SharedStamps::next() {
  if (!std::exchange(started_, true)) {
    ahead_ = source_();
    read_following();
  }
  if (given_ == run_.size()) {
    if (following_.empty()) return std::nullopt;
    const std::size_t rows_before = std::exchange(given_, 0);
    run_.swap(following_);
    read_following();
    if (std::min(run_.size(), std::max(rows_before, following_.size())) >= kFewestRowsSpread) {
      spread();
    }
  }
  return run_[given_++];
}

void SharedStamps::read_following() {
  following_.clear();
  while (ahead_ && (following_.empty() || ahead_->time == following_[0].time)) {
    following_.push_back(*ahead_);
    ahead_ = source_();
  }
}

void SharedStamps::spread() {
  const auto rows = static_cast<Duration::rep>(run_.size());
  Duration span = following_.empty() ? Duration::max() : following_[0].time - run_[0].time;
  // Before a pause or the end of the log, the rows keep the pace of those before them.
  if (span > kCoarsestStamp) span = std::min(spacing_ * rows, kCoarsestStamp);
  if (span == Duration{}) return;
  spacing_ = span / rows;
  Duration::rep row = 0;
  for (LogSample& sample : run_) sample.time += span * row++ / rows;
  if (spread_rows_ == 0) first_spread_line_ = run_[0].line;
  spread_rows_ += run_.size();
}

}  // namespace bqemu::logs
