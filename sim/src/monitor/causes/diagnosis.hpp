#pragma once

#include <span>
#include <vector>

#include "monitor/decode/evidence.hpp"

namespace bqemu::monitor {

/// All that a cause is drawn from.
struct Findings {
  const ChipType& type;
  const Evidence& evidence;
  std::span<const Warning> warnings;

  bool is_hdq() const { return type.bus == Bus::Hdq; }

  /// The first warning whose text starts so, or null. `too_long` narrows it to a time that is above
  /// its maximum, or to one below its minimum.
  const Warning* warning(std::string_view subject, std::optional<bool> too_long = {}) const;

  /// Whether a transfer is seen to have gone wrong.
  bool shows_failure() const;
};

/// The likely causes, likeliest first.
std::vector<Cause> diagnose(const Findings& findings);

/// A rule gives the text of its cause, or nothing.
using Explanation = std::optional<std::string>;

/// "at 2ms", or "3 times from 2ms"
std::string when(const Occurrences& seen);

/// A warning's text with its symbol and its time.
std::string cite(const Warning& warning);

// The wire, the probe and the recording.
Explanation explain_dead_line(const Findings& findings);
Explanation explain_inversion(const Findings& findings);
Explanation explain_wrong_bus(const Findings& findings);
Explanation explain_no_pull_up(const Findings& findings);
Explanation explain_stuck_high(const Findings& findings);
Explanation explain_levels(const Findings& findings);
Explanation explain_slow_sampling(const Findings& findings);
Explanation explain_slow_rise(const Findings& findings);
Explanation explain_noise(const Findings& findings);
Explanation explain_false_fork(const Findings& findings);

// The host.
Explanation explain_wrong_baud(const Findings& findings);
Explanation explain_merged_slots(const Findings& findings);
Explanation explain_stretched_slot(const Findings& findings);
Explanation explain_host_timing(const Findings& findings);
Explanation explain_host_sampling(const Findings& findings);
Explanation explain_bus_fight(const Findings& findings);
Explanation explain_reversed_id(const Findings& findings);

// The device.
Explanation explain_zero_rom(const Findings& findings);
Explanation explain_late_presence(const Findings& findings);
Explanation explain_late_answer(const Findings& findings);
Explanation explain_wide_answer(const Findings& findings);
Explanation explain_device_timing(const Findings& findings);
Explanation explain_no_device(const Findings& findings);
Explanation explain_wrong_crc(const Findings& findings);

}  // namespace bqemu::monitor
