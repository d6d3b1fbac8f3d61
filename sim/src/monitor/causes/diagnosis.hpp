#pragma once

#include <span>
#include <vector>

#include "monitor/decode/evidence.hpp"
#include "monitor/decode/warning_ids.hpp"

namespace bqemu::monitor {

/// All that a cause is drawn from.
struct Findings {
  const ChipType& type;
  const Evidence& evidence;
  std::span<const Warning> warnings;
  std::span<const ChipConfig> simulated{};  // the chips on the bench, if any
  bool wrong_result = false;                // as the caller knows

  bool is_hdq() const { return type.bus == Bus::Hdq; }

  /// The first warning with this id, or null.
  const Warning* warning(std::string_view id) const;

  /// Whether a transfer is seen to have gone wrong.
  bool shows_failure() const;

  /// Whether pulses are missing from the recorded transfers, or there are too many.
  bool shows_miscount() const;

  const TimeRange& host_one() const { return is_hdq() ? type.hdq.host_one : type.sdq.host_one; }
  const TimeRange& host_zero() const { return is_hdq() ? type.hdq.host_zero : type.sdq.host_zero; }
};

/// Whether a warning is of one of these kinds, or about one of these times.
bool is_any_of(const Warning& warning, std::span<const WarningKind> kinds);
bool is_any_of(const Warning& warning, std::span<const Interval> intervals);

/// The likely causes, likeliest first.
std::vector<Cause> diagnose(const Findings& findings);

/// What was seen and what to try, and when it first shows.
struct Account {
  std::optional<Duration> time;
  std::string text;
};

/// A rule gives the account of its cause, or nothing.
using Explanation = std::optional<Account>;

/// "at 2ms", or "3 times from 2ms"
std::string when(const Occurrences& seen);

/// A warning's text with its symbol and its time.
std::string cite(const Warning& warning);

/// The resets or read commands that went unanswered because the part was still starting.
Occurrences unanswered_during_startup(const Findings& findings);

// The wire, the probe and the recording.
Explanation explain_dead_line(const Findings& findings);
Explanation explain_no_logic_levels(const Findings& findings);
Explanation explain_inversion(const Findings& findings);
Explanation explain_wrong_bus(const Findings& findings);
Explanation explain_other_protocol(const Findings& findings);
Explanation explain_no_pull_up(const Findings& findings);
Explanation explain_stuck_high(const Findings& findings);
Explanation explain_levels(const Findings& findings);
Explanation explain_half_level(const Findings& findings);
Explanation explain_slow_sampling(const Findings& findings);
Explanation explain_slow_rise(const Findings& findings);
Explanation explain_noise(const Findings& findings);
Explanation explain_false_fork(const Findings& findings);

// The host.
Explanation explain_wrong_baud(const Findings& findings);
Explanation explain_merged_slots(const Findings& findings);
Explanation explain_stretched_slot(const Findings& findings);
Explanation explain_pin_left_low(const Findings& findings);
Explanation explain_misread_host(const Findings& findings);
Explanation explain_host_timing(const Findings& findings);
Explanation explain_host_sampling(const Findings& findings);
Explanation explain_bus_fight(const Findings& findings);
Explanation explain_reversed_id(const Findings& findings);
Explanation explain_too_soon(const Findings& findings);

// The device.
Explanation explain_zero_rom(const Findings& findings);
Explanation explain_late_presence(const Findings& findings);
Explanation explain_late_answer(const Findings& findings);
Explanation explain_wide_answer(const Findings& findings);
Explanation explain_device_timing(const Findings& findings);
Explanation explain_no_device(const Findings& findings);
Explanation explain_wrong_crc(const Findings& findings);

}  // namespace bqemu::monitor
