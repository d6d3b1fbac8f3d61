#include <fmt/format.h>

#include <algorithm>

#include "bqemu/crc8.hpp"
#include "monitor/causes/diagnosis.hpp"
#include "monitor/causes/uart_timing.hpp"
#include "text/hex.hpp"

namespace bqemu::monitor {
namespace {

using namespace std::chrono_literals;

// The low times of hosts that are known to work, with a margin for jitter.
struct WorkingBits {
  Duration longest_one, shortest_zero, longest_zero;
};

constexpr WorkingBits kWorkingHdq{60us, 80us, 150us}, kWorkingSdq{19us, 48us, 125us};

// A few lows that are too long for their bit, from a host whose others are right.
Occurrences odd_long_lows(const Findings& findings) {
  const WorkingBits& bits = findings.is_hdq() ? kWorkingHdq : kWorkingSdq;
  const LowTimes& lows = findings.evidence.host_lows;
  const Duration off = findings.evidence.sample_period + 50ns;
  const Occurrences ones = lows.within(0s, bits.longest_one);
  const Occurrences zeros = lows.within(bits.shortest_zero, bits.longest_zero);
  Occurrences long_zeros = lows.within(bits.longest_zero + off);
  if (long_zeros && long_zeros.count < zeros.count) return long_zeros;
  Occurrences long_ones = lows.within(bits.longest_one + off, bits.shortest_zero - off);
  return long_ones.count <= ones.count && long_ones.count < zeros.count ? long_ones : Occurrences{};
}

// Whether a host's time is so far out that a chip may well misread it.
bool is_far_out(const Warning& warning, Bus bus) {
  if (!warning.timing || !is_any_of(warning, interval::kOfHostPulses)) return false;
  const Duration worst = warning.timing->worst, limit = warning.timing->limit;
  if (warning.id == interval::kBreak.too_short()) return worst < 180us;
  // Any fall starts an HDQ bit.
  if (bus == Bus::Hdq && warning.id == interval::kHostOne.too_short()) return false;
  if (warning.id == interval::kReset.too_long()) return false;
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
  const Bus bus = findings.type.bus;
  const auto uart = find_wrong_baud(bus, evidence.first_pulses, evidence.sample_period);
  if (!uart) return std::nullopt;
  return Account{
      std::nullopt,
      fmt::format("the host's 1 and 0 are low for {} and {}, as from a UART at {} baud. {} needs "
                  "{} baud{}: "
                  "check the port's rate and its clock.",
                  to_string(uart->one), to_string(uart->zero), uart->baud, to_string(bus),
                  right_baud(bus),
                  findings.is_hdq() ? " with two stop bits" : " for bits, and 9600 for the reset")};
}

Explanation explain_merged_slots(const Findings& findings) {
  const Occurrences& merged = findings.evidence.merged;
  if (!merged) return std::nullopt;
  return Account{
      merged.time,
      fmt::format(
          "the line does not rise between two slots, {}. They were decoded as two, but a device "
          "sees "
          "one and loses a bit. Leave more time high after a 0, or strengthen the pull-up; if the "
          "transfer worked, the recording missed a short high.",
          when(merged))};
}

Explanation explain_stretched_slot(const Findings& findings) {
  const Occurrences stretched =
      findings.evidence.stretched ? findings.evidence.stretched : odd_long_lows(findings);
  if (!stretched) return std::nullopt;
  return Account{stretched.time,
                 fmt::format("one of the host's bits is low for {}, far longer than its others, "
                             "{}. A device takes that "
                             "for a 0 or for a {}. An interrupt has probably come while the pin "
                             "was low: mask interrupts "
                             "for each bit, or let a UART or a timer make the pulses.",
                             to_string(stretched.length), when(stretched),
                             findings.is_hdq() ? "break" : "reset")};
}

Explanation explain_host_timing(const Findings& findings) {
  const Evidence& evidence = findings.evidence;
  const bool never_starts = !findings.is_hdq() && !evidence.rom_commands;
  if (!findings.shows_failure() && !findings.wrong_result && !never_starts) return std::nullopt;
  const auto found = std::ranges::find_if(findings.warnings, [&](const Warning& warning) {
    return is_far_out(warning, findings.type.bus);
  });
  if (found == findings.warnings.end() || explain_stretched_slot(findings)) return std::nullopt;
  return Account{
      found->time,
      fmt::format(
          "{}, and transfers fail. Check the host's delay routine, its clock setting and the time "
          "that it takes to switch the pin.",
          cite(*found))};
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
