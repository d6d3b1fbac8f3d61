#pragma once

// Which column holds what, from the headings, the cells and the user's overrides.

#include <optional>
#include <string>
#include <vector>

#include "bqemu/log.hpp"
#include "log/fixable_error.hpp"
#include "log/formats.hpp"
#include "log/heading.hpp"
#include "log/layout.hpp"

namespace bqemu::logs {

struct Column {
  Role role;
  std::size_t index = 0;
  std::string label;  ///< For messages: "column 2 'Amps'".
  const Unit* unit = nullptr;
  long double period = 1;  ///< How many of `unit` a figure of 1 stands for.
  bool counts_samples = false;
  bool unit_is_implied = false;  ///< By the format, and stated nowhere.
  std::size_t candidates = 1;    ///< How many columns could have served.
  Remedies others;               ///< For the time: the other columns that may hold it.
};

struct Columns {
  const LogFormat* format = nullptr;
  Column time;  ///< Its unit may be null: clocks and dates need none.
  Column current;
  std::optional<Column> temperature;
  std::optional<Column> voltage;
  std::optional<Column> date;
  std::optional<Column> state;
  bool time_is_elapsed = false;  ///< Its heading rules out a time of day.
  bool measures_load = false;    ///< The headings suggest that positive current is discharge.
  std::vector<std::string> warnings;
};

/// Throws Doubt, at the header, if a column or a unit is missing or in doubt.
Columns choose_columns(const Layout& layout, const LogOptions& options);

/// A problem that another unit for the column may settle.
Doubt unit_doubt(const Column& column, const std::string& problem);
Doubt missing_unit(const Column& column);

/// The flag that does without a temperature, a voltage, a date or a state.
Remedy without_column(Role role);

}  // namespace bqemu::logs
