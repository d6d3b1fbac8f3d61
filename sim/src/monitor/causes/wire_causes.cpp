#include <fmt/format.h>

#include "monitor/causes/diagnosis.hpp"

namespace bqemu::monitor {
namespace {

using namespace std::chrono_literals;

// V(IHS) and V(ILS), from the one datasheet that gives them.
constexpr double kLowestHighVolts = 1.7, kHighestLowVolts = 0.8;

constexpr std::string_view kPullUpAdvice =
    "Check the pull-up (about 5 kOhm) and its supply, and look for a short to ground or a pin "
    "left driving low";

bool lengthens_host_lows(const Findings& findings) {
  return findings.warning(interval::kHostOne.too_long()) != nullptr ||
         findings.warning(kind::kNotRisen.id) != nullptr || findings.evidence.merged;
}

std::optional<std::string> slow_rise_evidence(const Findings& findings) {
  const Evidence& evidence = findings.evidence;
  const Warning* chip = findings.warning(
      (findings.is_hdq() ? interval::kDeviceOne : interval::kDeviceZero).too_long());
  const bool harms = lengthens_host_lows(findings) || chip != nullptr || findings.shows_failure();

  // What a nominal host leaves between the end of its 1 and the datasheet's limit.
  const Duration margin = findings.is_hdq() ? 10us : 7us;
  const auto is_slow = [&](Duration delay) { return delay > (harms ? margin / 3 : margin); };
  if (is_slow(evidence.rise_delay)) {
    return fmt::format("the line takes {} to rise", to_string(evidence.rise_delay));
  }
  if (evidence.analog && evidence.analog->rise_time) {
    // From 10 to 90 % takes 2.2 time constants, and an input has seen a high after about one.
    const Duration rise = *evidence.analog->rise_time;
    if (!is_slow(rise * 10 / 22) || rise < 2 * evidence.sample_period) return std::nullopt;
    return fmt::format("the line takes {} to rise from 10 to 90 %", to_string(rise));
  }
  if (chip == nullptr || !lengthens_host_lows(findings)) return std::nullopt;
  const Warning* host = findings.warning(interval::kHostOne.too_long());
  if (host == nullptr) return fmt::format("slots run together, and {}", cite(*chip));
  return fmt::format("the lows of both sides are too long: {}, and {}", cite(*host), cite(*chip));
}

}  // namespace

Explanation explain_dead_line(const Findings& findings) {
  const std::optional<bool> high = findings.evidence.only_level;
  if (!high) return std::nullopt;
  if (!*high) {
    return Account{std::nullopt,
                   fmt::format("the line is low throughout, with no edge. {}. Check the probe too.",
                               kPullUpAdvice)};
  }
  return Account{
      std::nullopt,
      "the line is high throughout, with no edge, so the host never pulls it. Check that the "
      "probe and --channel are on the bus, that the host's pin is the right one and an output, "
      "and that the recording triggers on a falling edge."};
}

Explanation explain_inversion(const Findings& findings) {
  if (!findings.evidence.inverted) return std::nullopt;
  return Account{
      std::nullopt,
      "the line rests low and its pulses go high, so it was read upside down. If the probe is "
      "behind an inverter or on a transistor's gate, move it to the wire or give --invert. If "
      "it is on the wire, the host's output has the wrong polarity."};
}

Explanation explain_wrong_bus(const Findings& findings) {
  if (!findings.evidence.other_bus) return std::nullopt;
  const bool hdq = findings.is_hdq();
  return Account{std::nullopt,
                 fmt::format("the pulses have the timing of {}, and were read as {}. Give --bus "
                             "{}, or leave --bus out. "
                             "If the part is a {}, the host speaks the wrong protocol.",
                             hdq ? "SDQ (1-Wire)" : "HDQ", to_string(findings.type.bus),
                             hdq ? "sdq" : "hdq", findings.type.name)};
}

Explanation explain_no_pull_up(const Findings& findings) {
  const Occurrences& low = findings.evidence.stays_low;
  if (!low) return std::nullopt;
  return Account{
      low.time, fmt::format("the line stays low from {}{}, where it should rest high. {}.",
                            to_string(low.time),
                            low.length > 0s ? " for " + to_string(low.length) : "", kPullUpAdvice)};
}

Explanation explain_stuck_high(const Findings& findings) {
  if (!findings.evidence.stays_high) return std::nullopt;
  return Account{
      findings.evidence.stays_high.time,
      fmt::format(
          "the line stays high while the host pulls it low, {}. Look for a short to the supply, or "
          "another output on the wire.",
          when(findings.evidence.stays_high))};
}

Explanation explain_levels(const Findings& findings) {
  const std::optional<AnalogLevels>& levels = findings.evidence.analog;
  if (!levels) return std::nullopt;
  const double low = levels->low.volts(), high = levels->high.volts();
  if (high >= kLowestHighVolts && low <= kHighestLowVolts) return std::nullopt;
  return Account{std::nullopt,
                 fmt::format("the line swings from {:.2f}V to {:.2f}V, and an input needs under "
                             "{}V and over {}V. Check "
                             "the probe's attenuation and DC coupling, then {}.",
                             low, high, kHighestLowVolts, kLowestHighVolts,
                             low > kHighestLowVolts
                                 ? "the common ground, and that the pull-up is not too strong"
                                 : "the pull-up's supply, and what else loads the line")};
}

Explanation explain_slow_sampling(const Findings& findings) {
  const Evidence& evidence = findings.evidence;
  const Duration period = evidence.sample_period;
  // A host's 1 may then fall between two samples, or no longer differ from the device's 0.
  if (period <= (findings.is_hdq() ? 20us : 6us)) return std::nullopt;
  const bool unread = !evidence.answered || (!findings.is_hdq() && !evidence.rom_commands);
  if (!unread && !findings.shows_failure()) return std::nullopt;
  return Account{std::nullopt, fmt::format("the samples are {} apart, too far to show every pulse, "
                                           "so the fault may be the recording's "
                                           "alone. Record again at 1 MHz or more.",
                                           to_string(period))};
}

Explanation explain_slow_rise(const Findings& findings) {
  const std::optional<std::string> seen = slow_rise_evidence(findings);
  if (!seen) return std::nullopt;
  return Account{
      std::nullopt,
      *seen +
          ". A slow rise lengthens every low. The pull-up is weak or missing (a pin's internal one "
          "is too weak), or the cable is long: fit about 5 kOhm, or less for a long cable."};
}

Explanation explain_noise(const Findings& findings) {
  constexpr std::string_view kAdvice =
      "A device takes such a pulse for a bit, and is out of step from then on. Shorten the wire, "
      "keep it from switching currents, and check the ground and the connector.";
  if (const Occurrences& strays = findings.evidence.strays) {
    return Account{strays.time, fmt::format("a low of {} belongs to neither side, {}. {}",
                                            to_string(strays.length), when(strays), kAdvice)};
  }
  for (const Warning& warning : findings.warnings) {
    if (!is_any_of(warning, kind::kGlitches) || !findings.shows_failure()) continue;
    return Account{warning.time, fmt::format("{}. {}", cite(warning), kAdvice)};
  }
  return std::nullopt;
}

Explanation explain_false_fork(const Findings& findings) {
  const Occurrences& forks = findings.evidence.false_forks;
  if (!forks) return std::nullopt;
  return Account{
      forks.time,
      fmt::format(
          "the search at {} {}. A 1 that noise or a slow rise turns into a 0 looks like a second "
          "device. Check the CRC of each ID and repeat the pass; shorten the wire or strengthen "
          "the "
          "pull-up.",
          to_string(forks.time), forks.what)};
}

}  // namespace bqemu::monitor
