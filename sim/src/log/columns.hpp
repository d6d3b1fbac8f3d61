#pragma once

// Which column holds what, from the headings, the cells and the user's overrides.

#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "log/fixable_error.hpp"
#include "log/formats.hpp"
#include "log/table.hpp"

namespace bqemu::logs {

struct Column {
  Role role = Role::kTime;
  std::size_t index = 0;
  std::string label;  ///< For messages: "column 2 'Amps'".
  const Unit* unit = nullptr;
  std::tuple<double, long double> scale{1,
                                        1};  ///< Of a figure of 1. Only times need the slow type.
  double offset = 0;
  bool counts_samples = false;
  bool unit_is_implied = false;  ///< By the format, and stated nowhere.
  std::size_t candidates = 1;    ///< How many columns could have served.

  SuggestedFlag unit_flag() const {
    return {name_of(role) + "-unit", unit_names(dimension_of(role))};
  }
  FixableError missing_unit() const;
};

struct Columns {
  const LogFormat* format = nullptr;
  Column time;  ///< Its unit may be null: clocks and dates need none.
  Column current;
  std::optional<Column> temperature, voltage, date, state;
  SuggestedFlag other_times;   ///< The columns that could serve instead of `time`.
  bool measures_load = false;  ///< The headings suggest that positive current is discharge.
  std::vector<std::string> warnings;

  Table rows(const Layout& layout) const { return {layout, time.index, current.index}; }
};

/// Throws one InputError, at the header, for all columns and units that are missing or in doubt.
Columns choose_columns(const Layout& layout, const LogOptions& options);

}  // namespace bqemu::logs
