#include <fmt/format.h>

#include "monitor/causes/diagnosis.hpp"

namespace bqemu::monitor {
namespace {

bool is_too_long(const Warning& warning) {
  return warning.timing->measured > warning.timing->limit;
}

std::string_view consequence(const Warning& warning, Bus bus) {
  if (bus == Bus::Sdq && warning.id == interval::kDeviceZero.too_short()) {
    return "A host that samples after that reads every bit as 1: sample sooner. ";
  }
  if (bus == Bus::Sdq && warning.id == interval::kDeviceZero.too_long()) {
    return "Its 0 may run into the next slot: lengthen the slots. ";
  }
  return warning.id == interval::kResponse.too_short() ? "The host may not be listening yet. " : "";
}

}  // namespace

Explanation explain_zero_rom(const Findings& findings) {
  const Occurrences& zeros = findings.evidence.zero_roms;
  if (!zeros || (findings.evidence.recorded && !findings.evidence.answered)) return std::nullopt;
  return Account{
      zeros.time,
      fmt::format(
          "the ROM is all zeros, {}. That passes the CRC, but is no ID. {} Have the driver refuse "
          "a family code of 0.",
          when(zeros),
          findings.warning(interval::kReadStrobe.too_long()) != nullptr
              ? "The host itself holds the read slots low: it must read with the pulse of a 1."
              : "Something holds every slot low: a weak pull-up, many devices answering at once, "
                "or an unprogrammed part.")};
}

Explanation explain_late_presence(const Findings& findings) {
  const Warning* late = findings.warning(interval::kPresenceDelay.too_long());
  if (late == nullptr) return std::nullopt;
  return Account{late->time,
                 fmt::format("{}. A host that looks 70us after the reset may find no device. Poll "
                             "for the pulse until 300us after the reset, and check the device's "
                             "supply and that it is the part you expect.",
                             cite(*late))};
}

Explanation explain_late_answer(const Findings& findings) {
  const Warning* late = findings.warning(interval::kResponse.too_long());
  if (late == nullptr) return std::nullopt;
  return Account{
      late->time,
      fmt::format("{}. Later gauges, such as the bq27xxx, take up to about 950us. Check which part "
                  "this is, and have the host wait for the falling edge, for longer than {}.",
                  cite(*late), to_string(late->timing->worst))};
}

Explanation explain_wide_answer(const Findings& findings) {
  const Occurrences& wide = findings.evidence.wide;
  if (!wide) return std::nullopt;
  return Account{
      wide.time,
      fmt::format(
          "a transfer has 16 bits of data, {}, and the {} has 8. The device speaks HDQ16: check "
          "which part it is, and have the host take all 16 bits before its next command.",
          when(wide), findings.type.name)};
}

Explanation explain_device_timing(const Findings& findings) {
  // An X hides the device's own edges.
  if (findings.warning(kind::kUnknownLevel.id) != nullptr) return std::nullopt;
  for (const Warning& warning : findings.warnings) {
    if (!is_any_of(warning, interval::kOfDevice)) continue;
    const bool is_late = warning.id == interval::kPresenceDelay.too_long() ||
                         warning.id == interval::kResponse.too_long();
    if (is_late) continue;  // those have causes of their own
    return Account{
        warning.time,
        fmt::format("{}. {}Check that the device is a {} and has its supply{}.", cite(warning),
                    consequence(warning, findings.type.bus), findings.type.name,
                    is_too_long(warning) ? ", and that the line rises fast" : "")};
  }
  return std::nullopt;
}

Explanation explain_no_device(const Findings& findings) {
  const Evidence& evidence = findings.evidence;
  if (evidence.unanswered.count == unanswered_during_startup(findings).count) return std::nullopt;
  const std::string_view call = findings.is_hdq() ? "read command" : "reset";
  if (!evidence.answered) {
    return Account{evidence.unanswered.time,
                   fmt::format("nothing answers a {}, {}. Check the device's supply, ground and "
                               "connection, and wait 500ms after power-on.",
                               call, when(evidence.unanswered))};
  }
  return Account{
      evidence.unanswered.time,
      fmt::format(
          "nothing answers {} of {}, from {}. Look for a loose contact or a dip in the supply{}.",
          evidence.unanswered.count,
          counted(evidence.unanswered.count + evidence.answered.count, call),
          to_string(evidence.unanswered.time),
          findings.is_hdq() ? ", and send a break before each command" : "")};
}

Explanation explain_wrong_crc(const Findings& findings) {
  const Evidence& evidence = findings.evidence;
  if (const Occurrences& rom = evidence.wrong_rom_crcs) {
    return Account{rom.time, fmt::format("the ROM's CRC is wrong, {}. {}", when(rom), rom.what)};
  }
  if (!evidence.wrong_memory_crcs || evidence.foreign_commands) return std::nullopt;
  return Account{evidence.wrong_memory_crcs.time,
                 fmt::format("a memory command's CRC is wrong, {}. If it is 0xFF no device was "
                             "selected: check the ID. Otherwise a bit was lost, several devices "
                             "answer a Skip ROM, or the device is no {}.",
                             when(evidence.wrong_memory_crcs), findings.type.name)};
}

}  // namespace bqemu::monitor
