#pragma once

// The columns that are read from a log, and the figures in their cells.

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "log/formats.hpp"
#include "log/table.hpp"
#include "text/number.hpp"

namespace bqemu::logs {

struct SuggestedFlag {
  std::string name;
  std::vector<std::string> values;  ///< The likeliest first. A switch has what it is for instead.
};

/// "PROBLEM: give --time-unit h or min, or --time-column 2". `problem` may have advice already.
std::string with_advice(std::string problem, const std::vector<SuggestedFlag>& flags);

/// A refusal that one of these flags may settle. Whoever knows the line adds it.
inline InputError fixable(const std::string& problem, const std::vector<SuggestedFlag>& flags) {
  return InputError(with_advice(problem, flags));
}

struct Column {
  SuggestedFlag unit_flag() const {
    return {name_of(role) + "-unit", unit_names(dimension_of(role))};
  }

  Role role = Role::kTime;
  std::size_t index = 0;
  std::string label;             ///< For messages: "column 2 'Amps'".
  const Unit* unit = nullptr;    ///< May be null for the time: clocks and dates need none.
  long double scale = 1;         ///< The unit's, times the period if the column counts samples.
  std::string missing_unit;      ///< The refusal of a figure that needs a unit, if there is none.
  bool unit_is_implied = false;  ///< By the format, and stated nowhere.
  std::size_t candidates = 1;    ///< How many columns could have served.
};

struct Columns {
  /// There is always a time and a current.
  auto& operator[](Role role) { return by_role[static_cast<std::size_t>(role)]; }
  const auto& operator[](Role role) const { return by_role[static_cast<std::size_t>(role)]; }

  Table rows() const { return {layout, (*this)[kTime]->index, (*this)[kCurrent]->index}; }

  /// A cell's figure in seconds, amperes, degrees Celsius or volts. A unit in the cell overrides
  /// the column's. Throws InputError for anything else, and for what no battery does.
  long double read(const Column& column, std::string_view cell) const;
  long double read_in_any_form(const Column& column, std::string_view cell) const;

  Layout layout;
  LogFormat format = format_of(layout.names);
  std::array<std::optional<Column>, 6> by_role;
  std::optional<char> decimal_mark;  ///< Unset if nothing in the log shows it.
  bool mark_is_given = false;
  SuggestedFlag other_times;  ///< The columns that could serve as the time instead.
  std::vector<std::string> warnings;
};

/// Goes by the headings, the cells and the user's overrides. Throws one InputError, at the header,
/// for all columns and units that are missing or in doubt.
Columns choose_columns(Layout layout, const LogOptions& options);

}  // namespace bqemu::logs
