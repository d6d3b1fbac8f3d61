#pragma once

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

#include "bqemu/capture.hpp"
#include "monitor/decode/pulse.hpp"

namespace bqemu {

/// Passes on a wire's levels, less the transfers that a gap in the recording cuts in two. The
/// monitor would take their stumps for faults of the bus.
class GapTrimmer {
 public:
  GapTrimmer(Bus bus, std::function<void(const Level&)> pass_on)
      : bus_(bus), pass_on_(std::move(pass_on)) {}

  void take(const Level& level) {
    if (level.high != high_) {
      const Duration lasted = level.time - std::exchange(changed_, level.time);
      if (std::exchange(high_, level.high)) {
        if (lasted >= kPause) take_pause();
        low_from_ = held_.size();
      } else if (lasted >= monitor::shortest_reset(bus_) && !held_.empty()) {
        release(low_from_);
        in_step_ = true;
      }
    }
    // After a gap the first level may be the end of a pulse whose start is lost.
    if (!level.high || !held_.empty() || in_step_) held_.push_back(level);
    if (held_.size() > kMostHeld && level.high) release(held_.size());
  }

  /// Edges were lost after the last one taken, and until `time`.
  void note_gap(Duration time) {
    held_.clear();
    in_step_ = false;
    high_ = true;
    changed_ = time;
  }

  /// Nothing has changed until `time`.
  void catch_up(Duration time) {
    if (high_ && time - changed_ >= kPause) take_pause();
  }

  void finish() { release(held_.size()); }

 private:
  static constexpr std::chrono::milliseconds kPause{1};
  static constexpr std::size_t kMostHeld = 4096;

  // An HDQ host needs no break, and an SDQ host may pause anywhere.
  void take_pause() {
    release(held_.size());
    in_step_ = in_step_ || bus_ == Bus::Hdq;
  }

  void release(std::size_t count) {
    const auto end = held_.begin() + static_cast<std::ptrdiff_t>(count);
    if (in_step_) std::for_each(held_.begin(), end, pass_on_);
    held_.erase(held_.begin(), end);
  }

  Bus bus_;
  std::function<void(const Level&)> pass_on_;
  std::vector<Level> held_;   // since the last break, reset or pause
  std::size_t low_from_ = 0;  // the last fall among them
  Duration changed_{};
  bool high_ = true, in_step_ = true;
};

}  // namespace bqemu
