#pragma once

// Numbers and units as instruments write them.

#include <optional>
#include <string_view>

namespace bqemu::capture {

/// A finite decimal number, with a point or a comma.
std::optional<long double> parse_decimal(std::string_view text);

/// How many volts "mV" or "Volt" is. Nothing for any other word.
std::optional<double> volts_in(std::string_view unit);

/// How many nanoseconds "us" or "microseconds" is. Nothing for any other word.
std::optional<long double> nanoseconds_in(std::string_view unit);

/// The volts of a line such as "A0: 3.30 V DC", which sigrok-cli prints among any output.
std::optional<double> parse_sigrok_sample(std::string_view line);

}  // namespace bqemu::capture
