#pragma once

#include <chrono>
#include <cmath>
#include <compare>
#include <cstdint>
#include <string>
#include <string_view>

namespace bqemu {

/// A span of simulated time, or a moment as the span since the start of the run.
using Duration = std::chrono::nanoseconds;

/// The most simulated time one run may cover: enough for both 170-day rollovers in turn.
inline constexpr Duration kLongestRun = std::chrono::days{400};

inline double to_seconds(Duration time) {
  return std::chrono::duration<double>(time).count();
}

enum class DateOrder { kDayMonthYear, kMonthDayYear, kYearMonthDay };

struct Voltage {
  std::int64_t nanovolts = 0;

  double volts() const { return static_cast<double>(nanovolts) / 1e9; }
  constexpr Voltage operator-() const { return {-nanovolts}; }
  constexpr bool operator==(const Voltage&) const = default;
  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 trips over a defaulted <=>
  constexpr std::strong_ordering operator<=>(const Voltage&) const = default;
};

inline Voltage volts(double value) {
  return {std::llround(value * 1e9)};
}
inline Voltage millivolts(double value) {
  return {std::llround(value * 1e6)};
}
inline Voltage microvolts(double value) {
  return {std::llround(value * 1e3)};
}

/// The datasheets put 25 C at 298 K, so 0 C is 273 K throughout.
struct Temperature {
  static constexpr std::int64_t kZeroCelsius = 273'000;

  std::int64_t millikelvin = kZeroCelsius + 25'000;

  double celsius() const { return static_cast<double>(millikelvin - kZeroCelsius) / 1e3; }
  constexpr bool operator==(const Temperature&) const = default;
  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 trips over a defaulted <=>
  constexpr std::strong_ordering operator<=>(const Temperature&) const = default;
};

inline Temperature kelvin(double value) {
  return {std::llround(value * 1e3)};
}
inline Temperature celsius(double value) {
  return {Temperature::kZeroCelsius + std::llround(value * 1e3)};
}

struct Resistance {
  double ohms = 0;
};

inline Resistance milliohms(double value) {
  return {value / 1e3};
}

/// Negative is discharge.
struct Current {
  double amperes = 0;
};

inline Current amperes(double value) {
  return {value};
}

/// The sense voltage: `amperes(-1.5) * milliohms(20)`.
inline Voltage operator*(Current current, Resistance rsense) {
  return volts(current.amperes * rsense.ohms);
}

// The parsers take a decimal number and its unit, in any letter case, and throw InputError for
// anything else. A unit may also be spelt out, as in "5 seconds".

Duration parse_duration(std::string_view text);        ///< ns us ms s min h d; "1h30min"
Voltage parse_voltage(std::string_view text);          ///< uV mV V
Temperature parse_temperature(std::string_view text);  ///< C K F
Resistance parse_resistance(std::string_view text);    ///< uOhm mOhm Ohm, above zero
Current parse_current(std::string_view text);          ///< nA uA mA A
std::int64_t parse_frequency(std::string_view text);   ///< Hz kHz MHz; the result is in Hz
double parse_capacity_mah(std::string_view text);      ///< uAh mAh Ah, above zero
double parse_watts(std::string_view text);             ///< uW mW W kW
Resistance parse_resistance_or_zero(std::string_view text);

/// A finite number without a unit.
double parse_decimal(std::string_view text);

/// A percentage from `least` to `most` percent. "25%" gives 0.25.
double parse_percent(std::string_view text, double least, double most);

/// A whole number, decimal or 0x hex, from `least` to `most`.
std::int64_t parse_integer(std::string_view text, std::int64_t least, std::int64_t most);

std::string to_string(Duration time);  ///< "40us", "1.5ms", "2h 0min 3.5s"
std::string to_string(Voltage voltage);
std::string to_string(Temperature temperature);

}  // namespace bqemu
