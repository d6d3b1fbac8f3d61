#pragma once

#include <functional>
#include <optional>

#include "capture/detect/interpretation.hpp"

namespace bqemu::capture {

/// Makes one pulse of each bit, going by its neighbours: it joins what a spike has broken, parts
/// slots that have run together, and marks what is nobody's bit.
class PulseCleaner {
 public:
  PulseCleaner(const Interpretation& how, std::function<void(const Pulse&)> pass_on)
      : how_(how), pass_on_(std::move(pass_on)) {}

  void take(const Pulse& pulse);

  /// No pulse follows soon.
  void flush();

 private:
  bool is_broken_off(const Pulse& first, const Pulse& second) const;
  bool bounces_in_slot(const Pulse& pulse) const;
  bool follows_reset(const Pulse& pulse, Duration within) const;
  bool is_stray(const Pulse& pulse, Duration gap_after) const;
  std::int64_t merged_slots(const Pulse& pulse, Duration gap_after) const;  // before its last
  void judge(Pulse pulse, Duration gap_after);

  const Interpretation& how_;
  std::function<void(const Pulse&)> pass_on_;
  std::optional<Pulse> last_bit_;
  std::optional<Pulse> held_;  // until the next one shows what it is
};

}  // namespace bqemu::capture
