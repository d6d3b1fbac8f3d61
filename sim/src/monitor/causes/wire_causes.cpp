#include <fmt/format.h>

#include "monitor/causes/diagnosis.hpp"
#include "monitor/causes/uart_timing.hpp"

namespace bqemu::monitor {
namespace {

using namespace std::chrono_literals;

// V(IHS) and V(ILS), from the one datasheet that gives them.
constexpr double kLowestHighVolts = 1.7, kHighestLowVolts = 0.8, kHighestHighVolts = 6;

// Below this an input's protective diode conducts.
constexpr double kLowestLowVolts = -0.5;

// Overdrive and Apple's SDQ have bits of 10 us. A host's clock is never so wrong.
constexpr Duration kForeignCycle = 12us;

constexpr std::string_view kPullUpAdvice =
    "Check the pull-up (about 5 kOhm) and its supply, and look for a short to ground or a pin left "
    "driving low";

bool lengthens_host_lows(const Findings& findings) {
  return findings.warning(interval::kHostOne.too_long()) != nullptr ||
         findings.warning(kind::kNotRisen.id) != nullptr || findings.evidence.merged;
}

std::optional<std::string> slow_rise_evidence(const Findings& findings) {
  const Evidence& evidence = findings.evidence;
  const Warning* chip = findings.warning(
      (findings.is_hdq() ? interval::kDeviceOne : interval::kDeviceZero).too_long());
  if (chip == nullptr && findings.is_hdq()) {
    // Its 1 may have grown so long that it passes for a 0.
    chip = findings.warning(interval::kDeviceZero.too_short());
    if (chip == nullptr) chip = findings.warning(interval::kDeviceZero.too_long());
  }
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
  // A rise adds the same to every low, where a slow clock multiplies them.
  const std::optional<Duration> one = evidence.host_ones.usual(),
                                zero = evidence.host_zeros.usual();
  const TimeRange& ones = findings.is_hdq() ? findings.type.hdq.chip_one : findings.host_one();
  const Duration widest = findings.host_zero().most.time - ones.least.time;
  if (one && zero && *zero - *one > widest + evidence.slack) return std::nullopt;
  if (one && *one <= findings.host_one().most.time && !evidence.merged) return std::nullopt;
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
  return Account{std::nullopt,
                 "the line is high throughout, with no edge, so the host never pulls it. Check "
                 "that the probe and --channel are on the bus, that the host's pin is the right "
                 "one and an output, and that the recording triggers on a falling edge."};
}

Explanation explain_no_logic_levels(const Findings& findings) {
  const std::optional<AnalogLevels>& levels = findings.evidence.analog;
  if (!findings.evidence.only_level || !levels || levels->low == levels->high) return std::nullopt;
  return Account{
      std::nullopt,
      fmt::format("the line swings between {:.2f}V and {:.2f}V and rests at neither, so it is no "
                  "bus. Check that the probe and its ground are on the bus, and that the pull-up "
                  "is fitted: an open wire picks up its neighbours.",
                  levels->low.volts(), levels->high.volts())};
}

Explanation explain_other_protocol(const Findings& findings) {
  const Evidence& evidence = findings.evidence;
  const std::vector<Pulse>& pulses = evidence.first_pulses;
  if (!evidence.recorded || findings.warnings.empty() || evidence.verified_bits > 0)
    return std::nullopt;
  if (const auto baud = find_serial_data(pulses, evidence.sample_period)) {
    return Account{std::nullopt,
                   fmt::format("the pulses are plain serial data at {} baud, and neither HDQ nor "
                               "SDQ. Read them with a UART, or check that the probe is on the bus.",
                               *baud)};
  }
  const std::optional<Duration> cycle = evidence.raw.cycle;
  const bool has_bus = evidence.rom_commands && !evidence.other_speed;  // then overdrive follows
  if (has_bus || evidence.pulses < 8 || !cycle || *cycle > kForeignCycle) return std::nullopt;
  return Account{std::nullopt,
                 fmt::format("the pulses come {} apart, far too fast for HDQ or SDQ. This is "
                             "another protocol, such as 1-Wire overdrive or Apple's SDQ: check "
                             "which part is fitted, and that the probe is on its bus.",
                             to_string(*cycle))};
}

Explanation explain_inversion(const Findings& findings) {
  if (findings.warning(kind::kInverted.id) == nullptr) return std::nullopt;
  return Account{std::nullopt,
                 "the line rests low and its pulses go high, so it was read upside down. If the "
                 "probe is behind an inverter or on a transistor's gate, move it to the wire or "
                 "give --invert. If it is on the wire, the host's output has the wrong polarity."};
}

Explanation explain_wrong_bus(const Findings& findings) {
  if (!findings.evidence.other_bus) return std::nullopt;
  const bool hdq = findings.is_hdq();
  return Account{
      std::nullopt,
      fmt::format("the pulses have the timing of {}, and were read as {}. Give --bus {}, or leave "
                  "--bus out. If the part is a {}, the host speaks the wrong protocol.",
                  hdq ? "SDQ (1-Wire)" : "HDQ", to_string(findings.type.bus), hdq ? "sdq" : "hdq",
                  findings.type.name)};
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
  return Account{findings.evidence.stays_high.time,
                 fmt::format("the line stays high while the host pulls it low, {}. Look for a "
                             "short to the supply, or another output on the wire.",
                             when(findings.evidence.stays_high))};
}

Explanation explain_levels(const Findings& findings) {
  const Evidence& evidence = findings.evidence;
  if (!evidence.analog) return std::nullopt;
  const double low = evidence.analog->low.volts(), high = evidence.analog->high.volts();
  const auto account = [&](std::optional<Duration> time, const std::string& seen,
                           std::string_view advice) {
    return Account{time,
                   fmt::format("{}, and an input needs under {}V, and {}V to {}V. Check {}.", seen,
                               kHighestLowVolts, kLowestHighVolts, kHighestHighVolts, advice)};
  };
  const std::string swing = fmt::format("the line swings from {:.2f}V to {:.2f}V", low, high);
  const auto one = [](std::string_view what, const HeldLevel& level) {
    return fmt::format("the {} that ends at {} reaches only {:.2f}V", what, to_string(level.time),
                       level.volts);
  };
  if (high < kLowestHighVolts || high > kHighestHighVolts || low < kLowestLowVolts) {
    return account({}, swing,
                   "the probe's attenuation and DC coupling, then the pull-up's supply, and what "
                   "else loads the line");
  }
  constexpr std::string_view kLowAdvice =
      "the common ground, and that the pull-up is not too strong";
  if (evidence.lows.highest && evidence.lows.highest->volts > kHighestLowVolts)
    return account(evidence.lows.highest->time, one("low", *evidence.lows.highest), kLowAdvice);
  if (low > kHighestLowVolts) return account({}, swing, kLowAdvice);
  if (!evidence.highs.lowest || evidence.highs.lowest->volts >= kLowestHighVolts ||
      slow_rise_evidence(findings)) {
    return std::nullopt;
  }
  return account(evidence.highs.lowest->time, one("high", *evidence.highs.lowest),
                 "the pull-up's supply, and what else loads the line");
}

// A side that is too weak for the pull-up leaves the same voltage, so both causes are given.
Explanation explain_half_level(const Findings& findings) {
  const auto& [best, worst] = findings.evidence.lows;
  if (!worst || !best || worst->volts <= kHighestLowVolts || worst->volts < 2 * best->volts)
    return std::nullopt;
  return Account{worst->time,
                 fmt::format("some lows reach {:.2f}V and others only {:.2f}V, as if the other "
                             "side drove high against them. Make the host's pin open-drain.",
                             best->volts, worst->volts)};
}

Explanation explain_slow_sampling(const Findings& findings) {
  const Evidence& evidence = findings.evidence;
  const Duration period = evidence.sample_period;
  // With two samples in the margin between the longest 1 and the shortest 0, no bit is misread.
  const Duration margin = findings.is_hdq() ? 30us : 15us;
  const bool fails = findings.shows_miscount() || evidence.merged ||
                     (findings.shows_failure() && !evidence.unanswered);
  const bool misreads =
      2 * period > margin && (evidence.raw.one_sample || !findings.warnings.empty());
  // A low or a high of one sample may have had none elsewhere, unless it is SDQ's shortest, 1 us.
  const bool may_lose =
      evidence.raw.one_sample && period > 1us &&
      (!findings.is_hdq() || evidence.other_speed || evidence.host_ones.usual() <= period);
  const bool loses = may_lose && (fails || (evidence.ends_in_byte && evidence.raw.missed_beat));
  if (!misreads && !loses) return std::nullopt;
  return Account{std::nullopt,
                 fmt::format("the samples are {} apart, too far to show every pulse, so the fault "
                             "may be the recording's alone. Record again at 1 MHz or more.",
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
  if (const Occurrences& glitches = findings.evidence.glitches) {
    return Account{glitches.time,
                   fmt::format("{}, {}. {}", glitches.what, when(glitches), kAdvice)};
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
  return Account{forks.time,
                 fmt::format("the search at {} {}. A 1 that noise or a slow rise turns into a 0 "
                             "looks like a second device. Check the CRC of each ID and repeat the "
                             "pass; shorten the wire or strengthen the pull-up.",
                             to_string(forks.time), forks.what)};
}

}  // namespace bqemu::monitor
