#pragma once

// What a column's heading says about it.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "text/cells.hpp"
#include "text/unit_table.hpp"

namespace bqemu::logs {

/// What a column may hold. The quantities stand as they do in Dimension.
enum class Role { kTime, kCurrent, kTemperature, kVoltage, kDate, kState };
using enum Role;

inline bool is_quantity(Role role) {
  return role < kDate;
}

inline Dimension dimension_of(Role quantity) {
  return static_cast<Dimension>(quantity);
}

/// As in messages and flags: "time" for --time-column.
std::string name_of(Role role);

/// The unit that a heading ends with, or null.
const Unit* unit_in_heading(Role role, std::string_view heading);

/// Whether an unknown heading has the unit of a temperature or a voltage, as "Probe (°C)" does.
bool unit_suggests(Role role, std::string_view heading);

/// Where a unit would stand: "(s)" of "Time (s)", "/s" of "time/s", and nothing of "Time".
inline std::string_view bracketed(std::string_view heading) {
  return heading.substr(std::min(heading.find_first_of("([/"), heading.size()));
}

/// Whether there is no letter there, as in "T1", or in "T1(?)" after a change of code page.
inline bool lacks_unit(std::string_view heading) {
  return std::ranges::all_of(key_of(bracketed(heading)), [](unsigned char c) { return c >= 0x80; });
}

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

/// For advice, where no heading fits: whether this one at least hints at the role.
bool hints_at(Role role, std::string_view heading);

/// Whether the heading could stand over anything, as "Value", "CH2" and an empty one could.
bool says_nothing(std::string_view heading);

/// 1 for a figure that rises as the battery charges, such as its state of charge; -1 for one that
/// falls, such as a count of what has been drawn; otherwise 0.
int charge_trend(std::string_view heading);

/// The index that an override such as "3" stands for.
std::optional<std::size_t> position_in(const std::string& choice);

struct Candidate {
  std::size_t index;
  Fit fit;
};

/// The columns that may have this role: best first, and from left to right among equals. `choice`
/// is the user's override, or empty.
std::vector<Candidate> candidates_for(const Cells& names, Role role, const std::string& choice);

}  // namespace bqemu::logs
