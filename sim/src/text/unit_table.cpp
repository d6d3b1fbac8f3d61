#include "text/unit_table.hpp"

#include <array>

#include "text/cells.hpp"

namespace bqemu::logs {
namespace {

using enum Role;

// "mm:ss" and "hh:mm" give the unit of a two-part clock's first part.
constexpr auto kUnits = std::to_array<Unit>({
    {kTime, "s", "s sec secs second seconds"},
    {kTime, "ms", "ms msec millis millisecond milliseconds", 1e-3L},
    {kTime, "us", "us usec micros microsecond microseconds", 1e-6L},
    {kTime, "ns", "ns nsec nanosecond nanoseconds", 1e-9L},
    {kTime, "min", "min mins minute minutes mmss", 60},
    {kTime, "h", "h hr hrs hour hours hhmm hmm", 3600},
    {kTime, "d", "d day days", 86400},
    {kCurrent, "A", "a amp amps ampere amperes"},
    {kCurrent, "mA", "ma mamp mamps milliamp milliamps milliampere milliamperes", 1e-3L},
    {kCurrent, "uA", "ua uamps microamp microamps microampere microamperes", 1e-6L},
    {kCurrent, "nA", "na namps nanoamp nanoamps nanoampere nanoamperes", 1e-9L},
    {kTemperature, "C", "c oc degc degreec degreesc celsius degcelsius degreescelsius"},
    {kTemperature, "K", "k degk kelvin", 1, -273.15L},
    {kTemperature, "F", "f degf degreesf fahrenheit", 5.0L / 9, -160.0L / 9},
    {kVoltage, "V", "v volt volts"},
    {kVoltage, "mV", "mv mvolts millivolt millivolts", 1e-3L},
    {kVoltage, "uV", "uv microvolt microvolts", 1e-6L},
});

}  // namespace

std::string_view name_of(Role role) {
  constexpr std::array kRoles{"time", "current", "temperature", "voltage", "date", "state"};
  return kRoles[static_cast<std::size_t>(role)];
}

const Unit* find_unit(Role role, std::string_view text) {
  // "?A" has lost its micro sign.
  if (role != kTemperature && text.find('?') != std::string_view::npos) return nullptr;
  std::string key = key_of(with_plain_signs(text));
  // Each code page garbles the degree sign in its own way.
  if (role == kTemperature) std::erase_if(key, [](unsigned char c) { return c >= 0x80; });
  for (const Unit& unit : kUnits) {
    if (unit.role == role && is_listed(key, unit.spellings)) return &unit;
  }
  return nullptr;
}

std::vector<std::string> unit_names(Role role) {
  std::vector<std::string> names;
  for (const Unit& unit : kUnits) {
    if (unit.role == role) names.emplace_back(unit.name);
  }
  return names;
}

std::string with_plain_signs(std::string_view text) {
  std::string plain(text);
  for (const std::string_view micro : {"\u00B5", "\u03BC"}) replace_all(plain, micro, " u");
  replace_all(plain, "\u2103", " C");
  return plain;
}

}  // namespace bqemu::logs
