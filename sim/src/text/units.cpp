#include "bqemu/units.hpp"

#include <fmt/format.h>

#include <charconv>
#include <limits>

#include "bqemu/error.hpp"
#include "text/number.hpp"
#include "text/text.hpp"
#include "text/unit_table.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;

struct Measure {
  long double number;
  const Unit* unit;

  long double value() const { return number * unit->scale + unit->offset; }
};

Measure parse_measure(std::string_view text, Dimension dimension) {
  const auto choices = [&] { return list_choices(unit_names(dimension)); };
  std::string_view rest = trim(text);
  const std::optional<long double> number = take_number(rest, '.');
  if (!number) {
    throw InputError(fmt::format("{} is not a number with a unit ({})", quote(text), choices()));
  }
  rest = trim(rest);
  if (rest.empty()) throw InputError(fmt::format("{} needs a unit: {}", quote(text), choices()));
  if (const Unit* unit = unit_spelt(dimension, rest)) return {*number, unit};
  throw InputError(
      fmt::format("{} has the unknown unit {}: use {}", quote(text), quote(rest), choices()));
}

// "1h30min" is the sum of "1h" and "30min". Long double keeps every nanosecond of the longest run.
long double parse_seconds(std::string_view text) {
  long double sum = 0;
  for (std::string_view rest = text;;) {
    std::string_view unit = trim(rest);
    const std::size_t next = take_number(unit, '.') ? unit.find_first_of("0123456789") : unit.npos;
    const bool last = next == unit.npos || trim(unit.substr(0, next)).empty();
    const std::size_t end = last ? rest.size() : unit.data() + next - rest.data();
    const long double part = parse_measure(rest.substr(0, end), Dimension::kTime).value();
    if (part < 0) return part;
    sum += part;
    if (last) return sum;
    rest.remove_prefix(end);
  }
}

// A limit that is written in another unit is still within it, however its scale has been rounded.
long double in_range(long double value, long double least, long double most, std::string_view text,
                     std::string_view range) {
  constexpr long double kRounding = 4 * std::numeric_limits<long double>::epsilon();
  if (value < least - std::abs(least) * kRounding || value > most + most * kRounding) {
    throw InputError(fmt::format("{} is out of range: {}", quote(text), range));
  }
  return value;
}

long double parse_within(std::string_view text, Dimension dimension, long double least,
                         long double most, std::string_view range) {
  return in_range(parse_measure(text, dimension).value(), least, most, text, range);
}

// `count` in units of 10^-decimals, with no trailing zeros.
std::string decimal(std::int64_t count, int decimals) {
  std::string digits = fmt::format("{:0{}}", std::abs(count), decimals + 1);
  digits.insert(digits.end() - decimals, '.');
  digits.erase(digits.find_last_not_of('0') + 1);
  if (digits.ends_with('.')) digits.pop_back();
  return count < 0 ? "-" + digits : digits;
}

}  // namespace

Duration parse_duration(std::string_view text) {
  return Duration{
      std::llround(1e9L * in_range(parse_seconds(text), 0, to_seconds(kLongestRun), text,
                                   "a duration is from 0 to " + to_string(kLongestRun)))};
}

Voltage parse_voltage(std::string_view text) {
  return {std::llround(1e9L * parse_within(text, Dimension::kVoltage, -1e3L, 1e3L,
                                           "a voltage is from -1000V to 1000V"))};
}

// Unlike a log's kelvins, these are the datasheets', which count from -273 C.
Temperature parse_temperature(std::string_view text) {
  const Measure measure = parse_measure(text, Dimension::kTemperature);
  const long double kelvins = measure.unit->name == "K"
                                  ? measure.number
                                  : measure.value() + Temperature::kZeroCelsius / 1e3L;
  return {
      std::llround(1e3L * in_range(kelvins, 0, 1e3L, text, "a temperature is from 0K to 1000K"))};
}

Resistance parse_resistance(std::string_view text) {
  return {static_cast<double>(parse_within(text, Dimension::kResistance, 0.999e-6L, 1e3L,
                                           "a resistance is from 1uOhm to 1000Ohm"))};
}

Resistance parse_resistance_or_zero(std::string_view text) {
  return {static_cast<double>(
      parse_within(text, Dimension::kResistance, 0, 1e3L, "a resistance is from 0Ohm to 1000Ohm"))};
}

Current parse_current(std::string_view text) {
  return {static_cast<double>(
      parse_within(text, Dimension::kCurrent, -1e4L, 1e4L, "a current is from -10000A to 10000A"))};
}

double parse_capacity_mah(std::string_view text) {
  return static_cast<double>(
      parse_within(text, Dimension::kCapacity, 1e-3L, 1e7L, "a capacity is from 1uAh to 10000Ah"));
}

double parse_watts(std::string_view text) {
  return static_cast<double>(
      parse_within(text, Dimension::kPower, -1e7L, 1e7L, "a power is from -10000kW to 10000kW"));
}

double parse_decimal(std::string_view text) {
  std::string_view rest = trim(text);
  const std::optional<long double> number = take_number(rest, '.');
  if (!number || !rest.empty() || std::abs(*number) > std::numeric_limits<double>::max()) {
    throw InputError(quote(text) + " is not a number");
  }
  return static_cast<double>(*number);
}

double parse_percent(std::string_view text, double least, double most) {
  const long double percent =
      text.ends_with('%') ? parse_measure(text, Dimension::kShare).value() : NAN;
  if (percent >= least && percent <= most) return static_cast<double>(percent / 100);
  throw InputError(fmt::format("{} is not a percentage from {:g}% to {}{:g}%{}", quote(text), least,
                               least < 0 ? "+" : "", most,
                               parse_plain_number(text) ? ": add the % sign" : ""));
}

std::int64_t parse_frequency(std::string_view text) {
  return std::llround(
      parse_within(text, Dimension::kFrequency, 1, 1e9L, "a frequency is from 1Hz to 1000MHz"));
}

std::int64_t parse_integer(std::string_view text, std::int64_t least, std::int64_t most) {
  const bool hex = lower(text.substr(0, 2)) == "0x" && !text.substr(2).starts_with('-');
  const std::string_view digits = text.substr(hex ? 2 : 0);
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value, hex ? 16 : 10);
  if (error == std::errc::invalid_argument || end != digits.end()) {
    throw InputError(fmt::format("{} is not a whole number (decimal or 0x hex)", quote(text)));
  }
  if (error != std::errc{} || value < least || value > most) {
    throw InputError(fmt::format("{} is out of range: use {} to {}", quote(text), least, most));
  }
  return value;
}

std::string to_string(Duration time) {
  if (time < 0s) return "-" + to_string(-time);
  if (time == 0s) return "0s";
  if (time < 1us) return fmt::format("{}ns", time.count());
  if (time < 1ms) return decimal(time.count(), 3) + "us";
  if (time < 1s) return decimal(time.count(), 6) + "ms";
  std::string text;
  for (const char* name : {"d", "h", "min"}) {
    const std::chrono::seconds size{std::llround(unit_spelt(Dimension::kTime, name)->scale)};
    if (time >= size) text += fmt::format("{}{} ", time / size, name);
    time %= size;
  }
  if (time >= 1us) text += decimal(time / 1us, 6) + "s";
  return std::string(trim(text));
}

std::string to_string(Voltage voltage) {
  const std::int64_t size = std::abs(voltage.nanovolts);
  if (size != 0 && size < 1'000'000) return decimal(voltage.nanovolts, 3) + "uV";
  if (size < 1'000'000'000) return decimal(voltage.nanovolts, 6) + "mV";
  return decimal(voltage.nanovolts, 9) + "V";
}

std::string to_string(Temperature temperature) {
  return decimal(temperature.millikelvin - Temperature::kZeroCelsius, 3) + "C";
}

}  // namespace bqemu
