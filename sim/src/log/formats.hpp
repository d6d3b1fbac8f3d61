#pragma once

// What the exports of known instruments leave unsaid.

#include <array>
#include <string_view>

#include "log/heading.hpp"
#include "text/cells.hpp"

namespace bqemu::logs {

enum class Polarity {
  kChargePositive,
  kOftenUnsigned,  ///< Only a state column may tell discharge from charge.
  kLoadPositive,   ///< A power profiler measures what its load draws.
};

struct LogFormat {
  std::string_view name;
  /// Keys of headings that it must have: commas between them, and spaces between alternatives.
  /// A closing * stands for any ending.
  std::string_view headings;
  std::array<std::string_view, 4> units;  ///< By Role, for headings that state none.
  Polarity polarity = Polarity::kChargePositive;
  bool has_gaps = false;            ///< A failed reading leaves a row without a current.
  bool certain = true;              ///< No other source is likely to have these headings.
  bool misnames_time_unit = false;  ///< `units` has the true one.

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
