#pragma once

// What a column may hold, and in which units.

#include <string>
#include <string_view>
#include <vector>

namespace bqemu::logs {

enum class Role { kTime, kCurrent, kTemperature, kVoltage, kDate, kState };

/// As in messages and flags: "time" for --time-column.
std::string_view name_of(Role role);

/// `value * scale + offset` is in seconds, amperes, degrees Celsius or volts.
struct Unit {
  Role role;
  std::string_view name;
  std::string_view spellings;
  long double scale = 1;
  long double offset = 0;
};

/// Null if `text` is no unit of this role.
const Unit* find_unit(Role role, std::string_view text);

/// The commonest first.
std::vector<std::string> unit_names(Role role);

/// With letters for the micro and Celsius signs.
std::string with_plain_signs(std::string_view text);

}  // namespace bqemu::logs
