#pragma once

#include <functional>
#include <optional>

#include "capture/detect/pulse_statistics.hpp"

namespace bqemu::capture {

/// Makes one pulse of each bit, going by its neighbours: it joins what a spike has broken, parts
/// slots that have run together, and marks what is nobody's bit.
class PulseCleaner {
 public:
  PulseCleaner(const PulseStatistics& statistics, std::function<void(const Pulse&)> pass_on)
      : statistics_(statistics), pass_on_(std::move(pass_on)) {}

  void take(const Pulse& pulse);

  /// No pulse follows soon.
  void flush();

 private:
  /// The slots that a low starts with, before its last.
  struct Merged {
    std::int64_t count = 0;
    Duration length{};
  };

  bool is_broken_off(const Pulse& first, const Pulse& second) const;
  bool is_stray(const Pulse& pulse, Duration gap_after) const;
  Merged merged_slots(const Pulse& pulse, Duration gap_after) const;
  void judge(Pulse pulse, Duration gap_after);

  const PulseStatistics& statistics_;
  std::function<void(const Pulse&)> pass_on_;
  std::optional<Pulse> last_bit_;
  std::optional<Pulse> held_;  // until the next one shows what it is
};

}  // namespace bqemu::capture
