#include "bqemu/units.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <span>

#include "bqemu/error.hpp"
#include "text/text.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;

struct Unit {
  std::string_view name;
  long double scale;
  long double zero = 0;
};

constexpr std::array<Unit, 7> kNanoseconds{
    {{"ns", 1}, {"us", 1e3}, {"ms", 1e6}, {"s", 1e9}, {"min", 6e10}, {"h", 36e11}, {"d", 864e11}}};
constexpr std::array<Unit, 3> kNanovolts{{{"uV", 1e3}, {"mV", 1e6}, {"V", 1e9}}};
constexpr std::array<Unit, 2> kMillikelvin{{{"C", 1e3, Temperature::kZeroCelsius}, {"K", 1e3}}};
constexpr std::array<Unit, 3> kOhms{{{"uOhm", 1e-6}, {"mOhm", 1e-3}, {"Ohm", 1}}};
constexpr std::array<Unit, 4> kAmperes{{{"nA", 1e-9}, {"uA", 1e-6}, {"mA", 1e-3}, {"A", 1}}};
constexpr std::array<Unit, 1> kPercent{{{"%", 1}}};
constexpr std::array<Unit, 3> kHertz{{{"Hz", 1}, {"kHz", 1e3}, {"MHz", 1e6}}};

// The micro sign and Greek mu are both typed for "u", and two omegas for "Ohm".
std::string in_plain_letters(std::string_view typed) {
  std::string unit(typed);
  for (const auto& [sign, plain] : {std::pair<std::string_view, const char*>{"\u00B5", "u"},
                                    {"\u03BC", "u"},
                                    {"\u03A9", "Ohm"},
                                    {"\u2126", "Ohm"},
                                    {"\u00B0", ""}}) {
    const std::size_t at = unit.find(sign);
    if (at != std::string::npos) unit.replace(at, sign.size(), plain);
  }
  return unit;
}

// Long double keeps every nanosecond of the longest run.
long double parse_quantity(std::string_view text, std::span<const Unit> units) {
  std::string_view rest = trim(text);
  if (rest.starts_with('+') && !rest.starts_with("+-")) rest.remove_prefix(1);
  long double number = 0;
  const auto [end, error] = std::from_chars(rest.begin(), rest.end(), number);
  if (error != std::errc{} || !std::isfinite(number)) {
    throw InputError(
        fmt::format("{} is not a number with a unit ({})", quote(text), list_names(units)));
  }
  const std::string name = in_plain_letters(trim({end, rest.end()}));
  if (name.empty()) {
    throw InputError(fmt::format("{} needs a unit: {}", quote(text), list_names(units)));
  }
  const Unit* unit = find_named(units, name);
  if (unit == nullptr) {
    throw InputError(fmt::format("{} has the unknown unit {}: use {}", quote(text), quote(name),
                                 list_names(units)));
  }
  return number * unit->scale + unit->zero;
}

// "1h30min" is the sum of "1h" and "30min".
long double parse_nanoseconds(std::string_view text) {
  constexpr std::string_view kLastOfUnit = "snhdSNHD", kDigits = "0123456789";
  long double sum = 0;
  for (std::string_view rest = text;;) {
    const std::size_t next = rest.find_first_of(kDigits, rest.find_first_of(kLastOfUnit));
    const long double part = parse_quantity(rest.substr(0, next), kNanoseconds);
    if (part < 0) return part;
    sum += part;
    if (next == std::string_view::npos) return sum;
    rest.remove_prefix(next);
  }
}

std::int64_t rounded_within(long double value, long double least, long double most,
                            std::string_view text, std::string_view range) {
  if (value < least || value > most) {
    throw InputError(fmt::format("{} is out of range: {}", quote(text), range));
  }
  return std::llround(value);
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
  return Duration{rounded_within(parse_nanoseconds(text), 0, kLongestRun.count(), text,
                                 "a duration is from 0 to " + to_string(kLongestRun))};
}

Voltage parse_voltage(std::string_view text) {
  return {rounded_within(parse_quantity(text, kNanovolts), -1e12, 1e12, text,
                         "a voltage is from -1000V to 1000V")};
}

Temperature parse_temperature(std::string_view text) {
  return {rounded_within(parse_quantity(text, kMillikelvin), 0, 1e6, text,
                         "a temperature is from 0K to 1000K")};
}

Resistance parse_resistance(std::string_view text) {
  const long double ohms = parse_quantity(text, kOhms);
  if (ohms < 0.999e-6 || ohms > 1e3) {
    throw InputError(
        fmt::format("{} is out of range: a resistance is from 1uOhm to 1000Ohm", quote(text)));
  }
  return {static_cast<double>(ohms)};
}

Current parse_current(std::string_view text) {
  const long double amperes = parse_quantity(text, kAmperes);
  if (std::abs(amperes) > 1e4) {
    throw InputError(quote(text) + " is out of range: a current is from -10000A to 10000A");
  }
  return {static_cast<double>(amperes)};
}

double parse_percent(std::string_view text, double least, double most) {
  const long double percent = text.ends_with('%') ? parse_quantity(text, kPercent) : NAN;
  if (percent >= least && percent <= most) return static_cast<double>(percent / 100);
  throw InputError(fmt::format("{} is not a percentage from {:g}% to {}{:g}%", quote(text), least,
                               least < 0 ? "+" : "", most));
}

std::int64_t parse_frequency(std::string_view text) {
  return rounded_within(parse_quantity(text, kHertz), 1, 1e9, text,
                        "a frequency is from 1Hz to 1000MHz");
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
  for (const Unit& unit : {kNanoseconds[6], kNanoseconds[5], kNanoseconds[4]}) {
    const Duration size{static_cast<Duration::rep>(unit.scale)};
    if (time >= size) text += fmt::format("{}{} ", time / size, unit.name);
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
