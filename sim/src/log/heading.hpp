#pragma once

// What a column's heading says about it.

#include <optional>
#include <string>
#include <string_view>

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

/// "A, mA or uA"
std::string list_units(Role role);

/// The unit that a heading ends with, or null.
const Unit* unit_in_heading(Role role, std::string_view heading);

/// How well a heading fits a role, best first.
enum class Fit {
  kBest,      ///< Test Time, Cell Temperature
  kPlain,     ///< Time, Current
  kSecond,    ///< Timestamp, Aux Voltage
  kLast,      ///< Date, Ambient Temperature
  kDoubtful,  ///< a lone letter, or a name with something unknown where its unit should be
};

/// Nothing if the heading does not name this role.
std::optional<Fit> fit_of(Role role, std::string_view heading);

}  // namespace bqemu::logs
