#include "monitor/causes/diagnosis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace bqemu {

std::string to_string(const Cause& cause) {
  return fmt::format("{}: {}", cause.id, cause.text);
}

namespace monitor {
namespace {

enum class Reach {
  Part,        // other causes may follow
  Whole,       // it accounts for all that the rules after it would find
  LastResort,  // only where no other was found
};

struct CauseRule {
  std::string_view id;
  Explanation (*explain)(const Findings&);
  Reach reach = Reach::Part;
};

// A cause comes before those that it would bring about.
constexpr auto kCauseRules = std::to_array<CauseRule>({
    {"no-logic-levels", explain_no_logic_levels, Reach::Whole},
    {"dead-line", explain_dead_line, Reach::Whole},
    {"slow-sampling", explain_slow_sampling, Reach::Whole},
    {"wrong-bus", explain_other_protocol, Reach::Whole},
    {"inverted", explain_inversion},
    {"wrong-bus", explain_wrong_bus, Reach::Whole},
    {"no-pull-up", explain_no_pull_up, Reach::Whole},
    {"stuck-high", explain_stuck_high, Reach::Whole},
    {"bad-levels", explain_levels},
    {"bus-fight", explain_half_level},
    {"slow-rise", explain_slow_rise, Reach::Whole},
    {"wrong-baud", explain_wrong_baud, Reach::Whole},
    {"host-timing", explain_misread_host, Reach::Whole},
    {"pin-left-low", explain_pin_left_low, Reach::Whole},
    {"too-soon", explain_too_soon},
    {"zero-rom", explain_zero_rom},
    {"reversed-id", explain_reversed_id},
    {"noise", explain_noise},
    {"merged-slots", explain_merged_slots},
    {"stretched-slot", explain_stretched_slot},
    {"search-noise", explain_false_fork},
    {"late-presence", explain_late_presence},
    {"wide-answer", explain_wide_answer},
    {"late-answer", explain_late_answer},
    {"device-timing", explain_device_timing},
    {"host-timing", explain_host_timing},
    {"bus-fight", explain_bus_fight},
    {"host-sampling", explain_host_sampling},
    {"no-device", explain_no_device},
    {"wrong-crc", explain_wrong_crc, Reach::LastResort},
});

}  // namespace

const Warning* Findings::warning(std::string_view id) const {
  const auto found = std::ranges::find(warnings, id, &Warning::id);
  return found == warnings.end() ? nullptr : &*found;
}

bool is_any_of(const Warning& warning, std::span<const WarningKind> kinds) {
  return std::ranges::count(kinds, warning.id, &WarningKind::id) > 0;
}

bool is_any_of(const Warning& warning, std::span<const Interval> intervals) {
  return std::ranges::any_of(intervals, [&](const Interval& interval) {
    return warning.id == interval.too_short() || warning.id == interval.too_long();
  });
}

bool Findings::shows_failure() const {
  // Another device's memory commands have other CRCs.
  return evidence.unanswered || evidence.unknown_rom_commands || evidence.wrong_rom_crcs ||
         (evidence.wrong_memory_crcs && !evidence.foreign_commands);
}

bool Findings::shows_miscount() const {
  return evidence.unknown_rom_commands || warning(kind::kLeftOver.id) != nullptr ||
         warning(kind::kNoWholeTransfer.id) != nullptr;
}

std::vector<Cause> diagnose(const Findings& findings) {
  std::vector<Cause> causes;
  for (const CauseRule& rule : kCauseRules) {
    if (rule.reach == Reach::LastResort && !causes.empty()) continue;
    if (std::ranges::count(causes, rule.id, &Cause::id) > 0) continue;
    const Explanation account = rule.explain(findings);
    if (!account) continue;
    causes.push_back({std::string(rule.id), account->text, account->time});
    if (rule.reach == Reach::Whole) break;
  }
  return causes;
}

std::string when(const Occurrences& seen) {
  if (seen.count == 1) return "at " + to_string(seen.time);
  return fmt::format("{} times from {}", seen.count, to_string(seen.time));
}

std::string cite(const Warning& warning) {
  return fmt::format("{} ({}, {})", warning.text, warning.parameter,
                     when({warning.count, warning.time}));
}

}  // namespace monitor
}  // namespace bqemu
