#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "bqemu/bench.hpp"

namespace bqemu::monitor {

/// A single sample, or samples so close together that no pulse of a chip fits between them.
struct PollBurst {
  Duration first{}, last{};
  Duration longest_gap{};
  Duration longest_gap_for_fall{};  // of those since the wire last rose
  unsigned samples = 0;
  bool high = true;      // what the last one saw
  unsigned repeats = 0;  // how many in a row saw that

  /// A read and a check for the end of its pulse are two; a loop that waits is more.
  static constexpr unsigned kLoop = 3;

  bool waited_in_vain() const { return high && repeats >= kLoop; }
  bool has_just_seen_a_fall() const { return samples >= kLoop && !high && repeats < kLoop; }
};

/// When a host looked at the wire, over one answer or slot.
class HostSamples {
 public:
  /// Also the margin between a chip's longest HDQ 1 and its shortest 0.
  static constexpr std::chrono::microseconds kLongestGap{30};

  void add_sample(Duration time, bool high) {
    if (starts_a_burst(time)) {
      if (bursts_.size() == kMostBursts) return;
      bursts_.push_back({time, time});
    }
    PollBurst& burst = bursts_.back();
    const Duration gap = time - burst.last;
    burst.longest_gap = std::max(burst.longest_gap, gap);
    burst.longest_gap_for_fall =
        high && !burst.high ? gap : std::max(burst.longest_gap_for_fall, gap);
    extend(burst, time, high);
  }

  /// A wait for an edge is a loop that polls without a gap.
  void add_wait(const EdgeWait& wait) {
    add_sample(wait.from, wait.from == wait.to ? wait.high : !wait.awaited);
    if (wait.from == wait.to || bursts_.back().last != wait.from) return;
    for (unsigned i = 1; i < PollBurst::kLoop; ++i) extend(bursts_.back(), wait.to, !wait.awaited);
    extend(bursts_.back(), wait.to, wait.high);
  }

  /// The first burst that goes on until `time` or later, or null.
  const PollBurst* reaching(Duration time) const {
    const auto found = std::ranges::lower_bound(bursts_, time, {}, &PollBurst::last);
    return found == bursts_.end() ? nullptr : &*found;
  }

  /// The last burst that is over before `time`, or null.
  const PollBurst* before(Duration time) const {
    const auto found = std::ranges::lower_bound(bursts_, time, {}, &PollBurst::last);
    return found == bursts_.begin() ? nullptr : &*std::prev(found);
  }

 private:
  static constexpr std::size_t kMostBursts = 256;  // more than fit into the slowest answer

  // A shorter pause after a fall may be a check for a glitch, and not the delay before a sample.
  static constexpr std::chrono::microseconds kShortestDelay{10};

  bool starts_a_burst(Duration time) const {
    if (bursts_.empty()) return true;
    const PollBurst& burst = bursts_.back();
    const Duration gap = time - burst.last;
    const bool is_delay = gap > kShortestDelay && gap > 2 * burst.longest_gap_for_fall;
    return gap > kLongestGap || (is_delay && burst.has_just_seen_a_fall());
  }

  static void extend(PollBurst& burst, Duration time, bool high) {
    burst.last = time;
    ++burst.samples;
    burst.repeats = high == burst.high ? burst.repeats + 1 : 1;
    burst.high = high;
  }

  std::vector<PollBurst> bursts_;
};

/// To a tenth of a microsecond, for a message.
inline std::string roughly(Duration time) {
  using Tenths = std::chrono::duration<std::int64_t, std::ratio<1, 10'000'000>>;
  return to_string(Duration{std::chrono::round<Tenths>(time)});
}

}  // namespace bqemu::monitor
