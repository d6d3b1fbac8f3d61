#include <fmt/format.h>

#include <algorithm>

#include "bqemu/crc8.hpp"
#include "monitor/causes/diagnosis.hpp"
#include "monitor/causes/uart_timing.hpp"
#include "text/hex.hpp"

namespace bqemu::monitor {
namespace {

using namespace std::chrono_literals;

// The few lows that fit neither the datasheet nor the host's own habit, and are too long for a 1
// or for a 0.
Occurrences odd_long_lows(const Findings& findings) {
  const Evidence& evidence = findings.evidence;
  const std::optional<Duration> one = evidence.host_ones.usual(),
                                zero = evidence.host_zeros.usual();
  // More than a delay loop varies by.
  const auto jitter = [&](Duration usual) { return usual / 12 + evidence.slack + 1us; };
  const auto too_long = [&](const LowTimes& lows, Duration usual, const TimeRange& range) {
    return lows.within(std::max(usual + jitter(usual), range.most.time + evidence.slack + 50ns));
  };
  Occurrences odd;
  if (one) odd.add(too_long(evidence.host_ones, *one, findings.host_one()));
  if (zero) {
    odd.add(too_long(evidence.host_zeros, *zero, findings.host_zero()));
    const Duration least = findings.host_zero().least.time - evidence.slack - 50ns;
    odd.add(evidence.host_zeros.within(0s, std::min(*zero - jitter(*zero), least)));
  }
  return odd;
}

// What a part makes of the pulses that the host usually sends, if that is not what they mean.
std::optional<std::string> misreading(const Findings& findings) {
  const Evidence& evidence = findings.evidence;
  const Thresholds part = Thresholds::of_rtl(findings.type.bus);
  const std::string_view reset = findings.is_hdq() ? "break" : "reset";
  const std::optional<Duration> one = evidence.host_ones.usual(),
                                zero = evidence.host_zeros.usual();
  const auto takes = [](std::string_view what, Duration low, std::string_view taken) {
    return fmt::format("the host's {} is low for {}, which a part takes for a {}", what,
                       to_string(low), taken);
  };
  if (one && *one >= part.zero) return takes("1", *one, *one < part.reset ? "0" : reset);
  if (zero && *zero < part.zero) return takes("0", *zero, "1");
  if (zero && *zero >= part.reset) return takes("0", *zero, reset);
  if (zero && *zero > findings.host_zero().most.time * 3 / 2)
    return fmt::format("the host's 0 is low for {}, far beyond the datasheet", to_string(*zero));
  const Warning* brief =
      findings.warning((findings.is_hdq() ? interval::kBreak : interval::kReset).too_short());
  if (brief != nullptr && brief->timing && brief->timing->measured < part.reset &&
      brief->count >= evidence.resets && !evidence.answered) {
    return takes(reset, brief->timing->measured, "bit");
  }
  if (const Occurrences odd = odd_long_lows(findings); odd.count > 1 && (!one || !zero)) {
    return fmt::format("the host's lows are {} and {}, and a part takes both for a {}",
                       to_string(one ? *one : *zero), to_string(odd.length), one ? 1 : 0);
  }
  // Its 0s are then among the breaks, which end every transfer early.
  if (!zero && evidence.resets > 2 * (evidence.whole + 1) && findings.shows_miscount()) {
    return fmt::format("the host sends no 0, and {} lows that a part takes for a {}",
                       evidence.resets, reset);
  }
  return std::nullopt;
}

constexpr std::string_view kTimingAdvice =
    "Check the host's delay routine, its clock setting and the time that it takes to switch the "
    "pin.";

// Whether a host's time is so far out that a chip may well misread it.
bool is_far_out(const Warning& warning, Bus bus) {
  if (!warning.timing || !is_any_of(warning, interval::kOfHostPulses)) return false;
  const Duration worst = warning.timing->worst, limit = warning.timing->limit;
  if (warning.id == interval::kBreak.too_short()) return worst < 180us;
  // Any fall starts an HDQ bit.
  if (bus == Bus::Hdq && warning.id == interval::kHostOne.too_short()) return false;
  if (warning.id == interval::kReset.too_long()) return false;
  // Hosts that are known to work, such as the Bus Pirate, are out by up to 14 %.
  return !is_near(worst, limit, limit * 3 / 20);
}

// How long the parts are deaf after power-on. Of a real one only the datasheet tells.
Duration startup_time(const Findings& findings) {
  if (findings.simulated.empty()) return findings.type.power_on_delay;
  return std::ranges::max(findings.simulated, {}, &ChipConfig::startup).startup;
}

// The same ID from the other end: whole, without its CRC, or as Linux prints the serial number.
bool is_reversal(const Bytes& a, const Bytes& b) {
  const auto mirrors = [](const Bytes& x, const Bytes& y, std::size_t first, std::size_t last) {
    if (y.size() <= last) return false;
    for (std::size_t i = first; i < std::min(x.size(), last + 1); ++i) {
      if (x[i] != y[first + last - i]) return false;
    }
    return true;
  };
  return mirrors(a, b, 0, 7) || mirrors(b, a, 0, 7) || mirrors(a, b, 0, 6) ||
         (a[0] == b[0] && mirrors(a, b, 1, 6));
}

bool has_id(const std::set<Bytes>& ids, const Bytes& id) {
  constexpr std::size_t kWithoutCrc = 7;
  return std::ranges::any_of(
      ids, [&](const Bytes& other) { return std::equal(&id[0], &id[0] + kWithoutCrc, &other[0]); });
}

// An ID that is not among those `present`, and the one of them that it mirrors.
std::optional<std::pair<Bytes, Bytes>> find_reversal(const std::set<Bytes>& typed,
                                                     const std::set<Bytes>& present) {
  for (const Bytes& id : typed) {
    if (has_id(present, id)) continue;
    for (const Bytes& real : present) {
      if (is_reversal(id, real)) return std::pair(id, real);
    }
  }
  return std::nullopt;
}

}  // namespace

Explanation explain_wrong_baud(const Findings& findings) {
  const Evidence& evidence = findings.evidence;
  const bool blamed = std::ranges::any_of(findings.warnings, [](const Warning& warning) {
    return is_any_of(warning, interval::kOfHostPulses);
  });
  if (!blamed && !findings.shows_miscount()) return std::nullopt;
  Bus bus = findings.type.bus;
  const std::span<const Pulse> pulses = evidence.first_pulses;
  const std::optional<Duration> one = evidence.host_ones.usual(),
                                zero = evidence.host_zeros.usual();
  std::optional<UartTiming> uart;
  if (one && zero) uart = find_wrong_baud(bus, *one, *zero, pulses, evidence.sample_period);
  // At a rate that is far out, the decoder has not known the bits from the resets, nor the bus.
  const bool understood = evidence.verified_bits > 0 ||
                          (one && zero && !evidence.other_speed && !findings.shows_miscount());
  if (!uart && !understood) uart = find_wrong_baud(bus, pulses, evidence.sample_period);
  if (!uart && !understood && evidence.recorded) {
    bus = bus == Bus::Hdq ? Bus::Sdq : Bus::Hdq;
    uart = find_wrong_baud(bus, pulses, evidence.sample_period);
  }
  if (!uart) return std::nullopt;
  return Account{
      std::nullopt,
      fmt::format("the host's 1 and 0 are low for {} and {}, as from a UART at {} baud. {} needs "
                  "{} baud{}: check the port's rate and its clock.",
                  to_string(uart->one), to_string(uart->zero), uart->baud, to_string(bus),
                  right_baud(bus),
                  bus == Bus::Hdq ? " with two stop bits" : " for bits, and 9600 for the reset")};
}

Explanation explain_merged_slots(const Findings& findings) {
  const Occurrences& merged = findings.evidence.merged;
  if (!merged) return std::nullopt;
  return Account{
      merged.time,
      fmt::format("the line does not rise between two slots, {}. They were decoded as two, but a "
                  "device sees one and loses a bit. Leave more time high after a 0, or strengthen "
                  "the pull-up; if the transfer worked, the recording missed a short high.",
                  when(merged))};
}

Explanation explain_stretched_slot(const Findings& findings) {
  const Occurrences stretched =
      findings.evidence.stretched ? findings.evidence.stretched : odd_long_lows(findings);
  if (!stretched) return std::nullopt;
  return Account{
      stretched.time,
      fmt::format(
          "one of the host's bits is low for {}, far longer than its others, {}. A device takes "
          "that for a 0 or for a {}. An interrupt has probably come while the pin was low: mask "
          "interrupts for each bit, or let a UART or a timer make the pulses.",
          to_string(stretched.length), when(stretched), findings.is_hdq() ? "break" : "reset")};
}

Explanation explain_pin_left_low(const Findings& findings) {
  const Occurrences& low = findings.evidence.left_low;
  if (!low) return std::nullopt;
  return Account{
      low.time,
      fmt::format("the line is low for {} after a whole byte, and the host then goes on with its "
                  "slots, {}. A device takes that for a reset. The host has left its pin driving "
                  "low, or was interrupted with it low: release the pin after each bit.",
                  to_string(low.length), when(low))};
}

Explanation explain_misread_host(const Findings& findings) {
  if (!findings.evidence.recorded) return std::nullopt;
  const std::optional<std::string> seen = misreading(findings);
  if (!seen) return std::nullopt;
  return Account{std::nullopt, fmt::format("{}. {}", *seen, kTimingAdvice)};
}

Explanation explain_host_timing(const Findings& findings) {
  const Evidence& evidence = findings.evidence;
  const bool never_starts = !findings.is_hdq() && !evidence.rom_commands;
  const bool fails = findings.shows_failure() || findings.wrong_result || never_starts;
  if (!fails && !evidence.recorded) return std::nullopt;
  const auto found = std::ranges::find_if(findings.warnings, [&](const Warning& warning) {
    // A recording does not show that a write was lost, so there a habit is enough.
    const LowTimes& lows =
        warning.id.starts_with(interval::kHostOne.id) ? evidence.host_ones : evidence.host_zeros;
    const bool habit = 2 * warning.count > lows.count();
    return (fails || habit) && is_far_out(warning, findings.type.bus);
  });
  if (found == findings.warnings.end() || explain_stretched_slot(findings)) return std::nullopt;
  return Account{found->time, fmt::format("{}{}. {}", cite(*found),
                                          fails ? ", and transfers fail" : "", kTimingAdvice)};
}

Explanation explain_host_sampling(const Findings& findings) {
  if (!findings.wrong_result) return std::nullopt;
  // A fault that this part forgives must not stand in for the one that made the result wrong.
  auto found = std::ranges::find_if(findings.warnings, [&](const Warning& warning) {
    return findings.evidence.misreadings.contains(warning.id);
  });
  if (found == findings.warnings.end()) {
    found = std::ranges::find_if(findings.warnings, [](const Warning& warning) {
      return is_any_of(warning, kind::kOfSampling);
    });
  }
  if (found == findings.warnings.end()) return std::nullopt;
  return Account{
      found->time,
      fmt::format("the host gets a wrong result, and looks at the wrong time: {}.", cite(*found))};
}

Explanation explain_bus_fight(const Findings& findings) {
  const bool is_x = findings.warning(kind::kUnknownLevel.id) != nullptr;
  if (!is_x && !findings.wrong_result && !findings.shows_failure()) return std::nullopt;
  const auto fight = std::ranges::find_if(
      findings.warnings, [](const Warning& warning) { return is_any_of(warning, kind::kFights); });
  if (fight == findings.warnings.end()) return std::nullopt;
  return Account{
      fight->time,
      fmt::format(
          "{}. Make the pin open-drain, and leave the line alone until the device has finished.",
          cite(*fight))};
}

Occurrences unanswered_during_startup(const Findings& findings) {
  const Duration startup = startup_time(findings);
  Occurrences all;
  for (const auto& [since, seen] : findings.evidence.unanswered_after_power_on) {
    if (since < startup) all.add(seen);
  }
  return all;
}

Explanation explain_too_soon(const Findings& findings) {
  const Duration startup = startup_time(findings);
  const std::string advice =
      fmt::format("Wait {} after power-on, or repeat the transfer until the part answers.",
                  to_string(std::max(startup, findings.type.power_on_delay)));
  if (const Occurrences silent = unanswered_during_startup(findings)) {
    return Account{silent.time,
                   fmt::format("the host talks {} after power-on, and the part is deaf for the "
                               "first {}, so nothing answers, {}. {}",
                               to_string(silent.length), to_string(startup), when(silent), advice)};
  }
  // A write that is lost leaves no trace on an HDQ wire.
  const Warning* early = findings.warning(interval::kPowerOnWait.too_short());
  if (early == nullptr || !early->timing || early->timing->worst >= startup ||
      !findings.wrong_result)
    return std::nullopt;
  return Account{
      early->time,
      fmt::format("{}. The part is deaf for the first {}, and has missed that transfer. {}",
                  cite(*early), to_string(startup), advice)};
}

Explanation explain_reversed_id(const Findings& findings) {
  constexpr std::string_view kAdvice =
      "Write an ID in wire order: the family code, the serial number from its lowest byte, then "
      "the CRC.";
  const Evidence& evidence = findings.evidence;
  std::set<Bytes> present = evidence.read_ids;
  std::set<Bytes> simulated;
  for (const ChipConfig& chip : findings.simulated) {
    if (chip.type->bus == Bus::Sdq) Evidence::keep(simulated, chip.id);
  }
  present.insert(simulated.begin(), simulated.end());
  if (const auto ids = find_reversal(simulated, evidence.read_ids)) {
    return Account{std::nullopt,
                   fmt::format("the script's ID {} is the recorded {} in reverse order. {}",
                               to_hex(ids->first), to_hex(ids->second), kAdvice)};
  }
  if (const auto ids = find_reversal(evidence.matched_ids, present)) {
    return Account{std::nullopt,
                   fmt::format("the host matches {}, which is the device's {} in reverse order. {}",
                               to_hex(ids->first), to_hex(ids->second), kAdvice)};
  }
  for (const Bytes& id : evidence.matched_ids) {
    const Bytes reversed(id.rbegin(), id.rend());
    if (crc8(id) == 0 || crc8(reversed) != 0) continue;
    return Account{
        std::nullopt,
        fmt::format("the host matches {}, whose CRC is right only in reverse order, as {}. {}",
                    to_hex(id), to_hex(reversed), kAdvice)};
  }
  return std::nullopt;
}

}  // namespace bqemu::monitor
