#include <algorithm>
#include <utility>

#include "bq2016_front_end.hpp"

namespace bqemu::reference {

void Bq2016Meter::add_tick(std::int64_t area) {
  using allowance::kLongWindowTicks;
  using allowance::kShortWindowTicks;
  sum_ += area - std::exchange(areas_[ticks_ % kLongWindowTicks], area);
  const auto shorter = sum_ - areas_[++ticks_ % kLongWindowTicks];
  means_.add(mean_of(sum_, kLongWindowTicks));
  means_.add(mean_of(shorter, kShortWindowTicks));
  levels_.add(mean_of(area, 1));
}

Bounds Bq2016Meter::Extremes::recent(std::int64_t tick) {
  Bounds all = std::exchange(fresh_, {INT64_MAX, INT64_MIN});
  entries_.push_back({tick, all});
  while (tick - entries_.front().tick > allowance::kMeasurementAgeTicks) entries_.pop_front();
  for (const Entry& entry : entries_) {
    all = {std::min(all.least, entry.values.least), std::max(all.most, entry.values.most)};
  }
  return all;
}

void PulseFlow::run(const VfcStep& step, double window) {
  now_ += step.seconds;
  const double made = make_headway(step);
  // A step's headway may have come at any time within it.
  const double since = now_ - window + (eager_ ? -VfcStep::kLongest : VfcStep::kLongest);
  const double recent = headway_since(since);
  passed_ = 0;
  if (eager_) {
    open_ = recent >= 1 || last_before_reversal_ >= since;
    lead_ += made;
    if (open_ && made > 0) passed_ = std::exchange(lead_, 0);
    lead_ = std::min(lead_, allowance::kPulsesAhead);
  } else {
    open_ = recent >= 1;
    const double sure = std::clamp(recent - 1, 0.0, made);
    if (sure < made) add_doubt();
    lead_ += sure;
    if (lead_ > 0) passed_ = std::exchange(lead_, 0);
  }
}

double PulseFlow::make_headway(const VfcStep& step) {
  const double trough = std::min(step.net, 0.0) - step.ripple;
  if (backlash_ - trough >= 1) {
    // The VFC may have pulsed the other way, which loses the phase and the time of the last pulse.
    if (!marks_.empty()) last_before_reversal_ = marks_.back().time;
    marks_.clear();
    first_in_window_ = 0;
    add_doubt();
    if (eager_) backlash_ = 1 + trough;
  }
  const double peak = eager_ ? std::max(step.net, 0.0) + step.ripple : step.net;
  const double made = std::max(peak - backlash_, 0.0);
  backlash_ = std::min(backlash_ + made - step.net, 1.0);
  if (made > 0) marks_.push_back({now_, headway_});
  headway_ += made;
  return made;
}

double PulseFlow::headway_since(double time) {
  while (first_in_window_ > 0 && marks_[first_in_window_ - 1].time >= time) --first_in_window_;
  while (first_in_window_ < marks_.size() && marks_[first_in_window_].time < time) {
    ++first_in_window_;
  }
  for (; first_in_window_ > 0 && marks_.front().time < now_ - kLongestWindow; --first_in_window_) {
    marks_.pop_front();
  }
  return first_in_window_ < marks_.size() ? headway_ - marks_[first_in_window_].headway_before : 0;
}

}  // namespace bqemu::reference
