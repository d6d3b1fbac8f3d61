#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "bqemu/bench.hpp"

namespace bqemu::monitor {

/// A single sample, or samples so close together that no pulse of a chip fits between them.
struct Watch {
  Duration first{}, last{};
  Duration longest_gap{};
  unsigned samples = 0;
  bool high = true;      // what the last one saw
  unsigned repeats = 0;  // how many in a row saw that

  /// A read and a check for the end of its pulse are two; a loop that waits is more.
  static constexpr unsigned kLoop = 3;

  bool waited_in_vain() const { return high && repeats >= kLoop; }
  bool has_just_seen_a_fall() const { return samples >= kLoop && !high && repeats < kLoop; }
};

/// When a host looked at the wire, over one answer or slot.
class Looks {
 public:
  /// Also the margin between a chip's longest HDQ 1 and its shortest 0.
  static constexpr std::chrono::microseconds kLongestGap{30};

  void add_sample(Duration time, bool high) {
    if (starts_a_watch(time)) {
      if (watches_.size() == kMostWatches) return;
      watches_.push_back({time, time});
    }
    Watch& watch = watches_.back();
    watch.longest_gap = std::max(watch.longest_gap, time - watch.last);
    extend(watch, time, high);
  }

  /// A wait for an edge is a loop that polls without a gap.
  void add_wait(const EdgeWait& wait) {
    add_sample(wait.from, wait.from == wait.to ? wait.high : !wait.awaited);
    if (wait.from == wait.to || watches_.back().last != wait.from) return;
    for (unsigned i = 1; i < Watch::kLoop; ++i) extend(watches_.back(), wait.to, !wait.awaited);
    extend(watches_.back(), wait.to, wait.high);
  }

  /// The first watch that goes on until `time` or later, or null.
  const Watch* reaching(Duration time) const {
    const auto found = std::ranges::lower_bound(watches_, time, {}, &Watch::last);
    return found == watches_.end() ? nullptr : &*found;
  }

  /// The last watch that is over before `time`, or null.
  const Watch* before(Duration time) const {
    const auto found = std::ranges::lower_bound(watches_, time, {}, &Watch::last);
    return found == watches_.begin() ? nullptr : &*std::prev(found);
  }

 private:
  static constexpr std::size_t kMostWatches = 256;  // more than fit into the slowest answer

  // A shorter pause after a fall may be a check for a glitch, and not the delay before a sample.
  static constexpr std::chrono::microseconds kShortestDelay{10};

  bool starts_a_watch(Duration time) const {
    if (watches_.empty()) return true;
    const Watch& watch = watches_.back();
    const Duration gap = time - watch.last;
    const bool is_delay = gap > kShortestDelay && gap > 2 * watch.longest_gap;
    return gap > kLongestGap || (is_delay && watch.has_just_seen_a_fall());
  }

  static void extend(Watch& watch, Duration time, bool high) {
    watch.last = time;
    ++watch.samples;
    watch.repeats = high == watch.high ? watch.repeats + 1 : 1;
    watch.high = high;
  }

  std::vector<Watch> watches_;
};

/// To a tenth of a microsecond, for a message.
inline std::string roughly(Duration time) {
  using Tenths = std::chrono::duration<std::int64_t, std::ratio<1, 10'000'000>>;
  return to_string(Duration{std::chrono::round<Tenths>(time)});
}

}  // namespace bqemu::monitor
