#pragma once

// What the exports of known instruments leave unsaid.

#include <array>
#include <string_view>

#include "log/heading.hpp"
#include "text/cells.hpp"

namespace bqemu::logs {

enum Trait : unsigned {
  kLoadPositive = 1,    ///< A power profiler measures what its load draws.
  kOftenUnsigned = 2,   ///< Only a state column may tell discharge from charge.
  kMissesReadings = 4,  ///< A failed reading leaves a row without a current.
  kCommonHeadings = 8,  ///< Other sources may have them too.
  kMisnamesTime = 16,   ///< Its heading has the wrong unit.
};

struct LogFormat {
  std::string_view name;
  /// Keys of headings that it must have: commas between them, and spaces between alternatives.
  /// A closing * stands for any ending.
  std::string_view headings;
  std::array<std::string_view, 4> units;  ///< By Role, for headings that state none.
  unsigned traits = 0;

  bool has(Trait trait) const { return (traits & trait) != 0; }
  /// Null if it implies none.
  const Unit* unit(Role role) const;
};

/// The format that these headings show. An unknown one has no name and implies nothing.
const LogFormat& format_of(const Cells& names);

/// Whether headings of no known format speak of a load, or of energy in joules as profilers do.
bool suggests_load(const Cells& names, std::size_t current);

/// Whether a heading has one of the space-separated keys.
bool has_heading(const Cells& names, std::string_view keys);

/// Whether this is the header of Neware's records, whose plain "Time" restarts at every step.
bool is_neware(const Cells& names);

}  // namespace bqemu::logs
