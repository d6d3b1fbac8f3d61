#pragma once

// Which column holds what, from the header and the user's overrides.

#include <optional>
#include <string>

#include "bqemu/log.hpp"
#include "log/cells.hpp"
#include "log/heading.hpp"

namespace bqemu::logs {

struct Header {
  Cells names;  ///< All empty in a log without a header.
  Cells units;  ///< The row of units under the names, if there is one.
  std::size_t line = 0;
};

struct Column {
  Role role;
  std::size_t index = 0;
  std::string label;  ///< For messages: "column 2 'Amps'".
  const Unit* unit = nullptr;
  std::size_t candidates = 1;  ///< How many columns could have served.
};

struct Columns {
  Column time;  ///< Its unit may be null: clocks and dates need none.
  Column current;
  std::optional<Column> temperature;
  std::optional<Column> voltage;
  std::optional<Column> date;
  std::optional<Column> state;
  bool time_is_elapsed = false;  ///< Its heading rules out a time of day.
  bool often_unsigned = false;   ///< The cycler is known to write the current without a sign.
};

/// The index that an override such as "3" stands for.
std::optional<std::size_t> position_in(const std::string& choice);

/// The first column that may have this role. `choice` is the user's override, or empty.
std::optional<std::size_t> find_column(const Cells& names, Role role, const std::string& choice);

/// Throws InputError, without a location, if a column or a unit is missing or in doubt.
Columns choose_columns(const Header& header, const LogOptions& options);

/// Whether this is the header of Neware's records, whose plain "Time" restarts at every step.
bool is_neware(const Cells& names);

// Causes, each with the flag that settles it.
std::string missing_column(const Cells& names, Role role, const std::string& choice);
std::string missing_unit(const Column& column);

}  // namespace bqemu::logs
