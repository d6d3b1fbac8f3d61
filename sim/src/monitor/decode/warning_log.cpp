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
namespace {

bool is_reserved_address(const ChipType& type, std::uint16_t address) {
  if (&type == &bq2019_type()) return address >= 0x71 && address <= 0x74;
  return &type == &bq2023_type() && address == 0x100;
}

}  // namespace

void WarningLog::check(const Limit& limit, Duration time, Duration measured, Duration slack) {
  const bool minimum = limit.side == Limit::kMinimum;
  if (minimum ? measured + slack >= limit.bound : measured - slack <= limit.bound) return;
  const std::string_view side = minimum ? "minimum" : "maximum";
  Warning& warning = count(std::string(limit.subject).append(side), limit.parameter, time);
  if (warning.timing) {
    Duration& worst = warning.timing->worst;
    worst = minimum ? std::min(worst, measured) : std::max(worst, measured);
    return;
  }
  warning.timing = {measured, limit.bound, measured};
  warning.text = fmt::format("{} is {}; the {} is {}", limit.subject, to_string(measured), side,
                             to_string(limit.bound));
}

void WarningLog::check_write(Duration time, std::uint16_t address, std::uint8_t value) {
  constexpr std::string_view kParameter = "reserved bits";
  if (is_reserved_address(type_, address)) {
    return add(kParameter, time, "the host writes the reserved address " + type_.name_of(address));
  }
  const Register* reg = type_.register_at(address);
  if (reg == nullptr || (value & reg->reserved) == 0) return;
  Warning& warning = count(std::string(reg->name), kParameter, time);
  if (warning.count > 1) return;
  warning.text = fmt::format("the host writes 0x{:02X} to {}, whose bits 0x{:02X} must be 0", value,
                             reg->name, reg->reserved);
}

void WarningLog::add(std::string_view parameter, Duration time, const std::string& text) {
  count(text, parameter, time).text = text;
}

void WarningLog::add(const std::string& cause, std::string_view parameter, Duration time,
                     const std::string& text) {
  Warning& warning = count(cause, parameter, time);
  if (warning.count == 1) warning.text = text;
}

Warning& WarningLog::count(const std::string& cause, std::string_view parameter, Duration time) {
  if (on_warning) on_warning(time, parameter);
  const auto [entry, is_new] = index_of_cause_.try_emplace(cause, warnings_.size());
  if (is_new) return warnings_.emplace_back(Warning{std::string(parameter), "", time});
  Warning& warning = warnings_[entry->second];
  ++warning.count;
  return warning;
}

}  // namespace monitor
}  // namespace bqemu
