#pragma once

// The ways of writing a time other than as a plain number.

#include <array>
#include <chrono>
#include <optional>
#include <string_view>

#include "bqemu/units.hpp"

namespace bqemu {

/// A date as written, before anything is known of the order of its parts.
struct WrittenDate {
  std::array<int, 3> parts{};
  std::optional<DateOrder> order;  ///< Where the writing itself shows it, as in 2024-02-01.
  bool short_year = false;

  bool operator==(const WrittenDate&) const = default;

  /// Nothing if there is no such day when the parts are taken this way.
  std::optional<std::chrono::sys_days> day(DateOrder taken_as) const;
};

struct Timestamp {
  std::optional<WrittenDate> date;
  std::optional<long double> seconds;  ///< Since midnight UTC, or since the start without a date.
  bool zoned = false;
  bool two_part = false;  ///< "1:30" with no date: read as mm:ss, though it may be h:mm.
};

/// Reads "26:03:04.5", "1d 02:03:04", "2:03:04 PM", "2024-02-01T02:03:04+01:00",
/// "20240201T020304Z", "1-Feb-24 2:03 EST" and their like. Nothing for other text.
std::optional<Timestamp> parse_timestamp(std::string_view text);

}  // namespace bqemu
