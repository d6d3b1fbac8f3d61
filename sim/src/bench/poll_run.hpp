#pragma once

#include <cstdint>
#include <span>
#include <utility>

#include "bqemu/bench.hpp"

namespace bqemu {

/// Evenly spaced samples that found one level, and that the observers have yet to hear of.
class PollRun {
 public:
  void add(Duration first, Duration period, std::int64_t count, bool high) {
    if (count_ == 0) [[unlikely]] {
      first_ = first;
      period_ = period;
      high_ = high;
    }
    count_ += count;
  }

  void report(std::span<Observer* const> observers) {
    if (count_ == 0) return;
    const std::int64_t count = std::exchange(count_, 0);
    for (Observer* observer : observers) report_to(*observer, count);
  }

 private:
  // The first samples show the loop's period, and the last shows its end. Those between say no more
  // than that the host went on watching.
  static constexpr std::int64_t kToldSingly = 3;

  void report_to(Observer& observer, std::int64_t count) const {
    const auto time_of = [this](std::int64_t sample) { return first_ + sample * period_; };
    for (std::int64_t i = 0; i < count - 1 && i < kToldSingly; ++i) {
      observer.sampled(time_of(i), high_);
    }
    if (count - 1 > kToldSingly) {
      observer.watched({time_of(kToldSingly - 1), time_of(count - 2), !high_, high_});
    }
    observer.sampled(time_of(count - 1), high_);
  }

  Duration first_{}, period_{};
  std::int64_t count_ = 0;
  bool high_ = true;
};

}  // namespace bqemu
