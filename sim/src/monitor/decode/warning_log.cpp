#include "monitor/decode/warning_log.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace bqemu {

std::string to_string(const Warning& warning) {
  std::string text =
      fmt::format("at {}: {}: {}", to_string(warning.time), warning.parameter, warning.text);
  if (warning.count == 1) return text;
  const bool worsened = warning.timing && warning.timing->worst != warning.timing->measured;
  return fmt::format("{} ({} times{})", text, warning.count,
                     worsened ? ", at worst " + to_string(warning.timing->worst) : "");
}

namespace monitor {

Wait wait_after(const FlashCommand& command) {
  const TimeLimit least{"flash wait", command.wait};
  switch (command.kind) {
    case FlashCommand::Kind::Program: return {interval::kProgramWait, least};
    case FlashCommand::Kind::Erase: return {interval::kEraseWait, least};
    case FlashCommand::Kind::CopyRam: break;
  }
  return {interval::kCopyWait, least};
}

void WarningLog::check(const Wait& wait, Duration time, Duration measured) {
  if (measured + slack_ < wait.least.time) add_timing(wait.interval, wait.least, time, measured);
}

void WarningLog::check(const Interval& interval, const TimeRange& range, Duration time,
                       Duration measured, Duration slack) {
  if (measured + slack < range.least.time) add_timing(interval, range.least, time, measured);
  if (measured - slack > range.most.time) add_timing(interval, range.most, time, measured);
}

void WarningLog::check_write(Duration time, std::uint16_t address, std::uint8_t value) {
  if (type_.access_at(address) == Access::Reserved) {
    return add(kind::kReservedAddress, time,
               "the host writes the reserved address " + type_.name_of(address), address);
  }
  const Register* reg = type_.register_at(address);
  if (reg == nullptr || (value & reg->reserved) == 0) return;
  add(kind::kReservedBits, time,
      fmt::format("the host writes 0x{:02X} to {}, whose bits 0x{:02X} must be 0", value, reg->name,
                  reg->reserved),
      address);
}

void WarningLog::add(const WarningKind& kind, Duration time, std::string text,
                     std::uint16_t address) {
  count({.parameter = std::string(kind.parameter),
         .text = std::move(text),
         .time = time,
         .id = std::string(kind.id)},
        address);
}

void WarningLog::add_timing(const Interval& interval, const TimeLimit& limit, Duration time,
                            Duration measured) {
  const bool too_short = measured < limit.time;
  std::string id = too_short ? interval.too_short() : interval.too_long();
  const bool is_shown = on_warning || !index_.contains({id, 0});
  count(
      {.parameter = std::string(limit.symbol),
       .text = is_shown ? fmt::format("{} is {}; the {} is {}", interval.name, to_string(measured),
                                      too_short ? "minimum" : "maximum", to_string(limit.time))
                        : "",
       .time = time,
       .timing = Warning::Timing{measured, limit.time, measured},
       .id = std::move(id)},
      0);
}

void WarningLog::count(Warning warning, std::uint16_t address) {
  if (on_warning) on_warning(warning);
  const auto [entry, is_new] = index_.try_emplace({warning.id, address}, warnings_.size());
  if (is_new) return warnings_.push_back(std::move(warning));
  Warning& first = warnings_[entry->second];
  ++first.count;
  if (!first.timing || !warning.timing) return;
  const Duration measured = warning.timing->measured;
  Duration& worst = first.timing->worst;
  worst = measured < first.timing->limit ? std::min(worst, measured) : std::max(worst, measured);
}

}  // namespace monitor
}  // namespace bqemu
