#include "text/unit_table.hpp"

#include <array>

#include "text/cells.hpp"
#include "text/text.hpp"

namespace bqemu {
namespace {

constexpr auto kUnits = [] {
  using enum Dimension;
  // "mm:ss" and "hh:mm" give the unit of a two-part clock's first part.
  return std::to_array<Unit>({
      {kTime, "s", "s sec secs second seconds"},
      {kTime, "ms", "ms msec millis millisecond milliseconds", 1e-3L},
      {kTime, "us", "us usec micros microsecond microseconds", 1e-6L},
      {kTime, "ns", "ns nsec nanosecond nanoseconds", 1e-9L},
      {kTime, "ps", "ps psec picosecond picoseconds", 1e-12L},
      {kTime, "fs", "fs fsec femtosecond femtoseconds", 1e-15L},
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
      {kResistance, "mOhm", "mohm mohms milliohm milliohms", 1e-3L},
      {kResistance, "uOhm", "uohm uohms microohm microohms", 1e-6L},
      {kResistance, "Ohm", "ohm ohms"},
      {kFrequency, "Hz", "hz"},
      {kFrequency, "kHz", "khz", 1e3L},
      {kFrequency, "MHz", "mhz", 1e6L},
      {kFrequency, "GHz", "ghz", 1e9L},
      {kShare, "%", "%"},
      {kCapacity, "mAh", "mah mahr"},
      {kCapacity, "Ah", "ah ahr amphr amphour amphours", 1e3L},
      {kCapacity, "uAh", "uah", 1e-3L},
      {kPower, "W", "w watt watts"},
      {kPower, "mW", "mw milliwatt milliwatts", 1e-3L},
      {kPower, "uW", "uw microwatt microwatts", 1e-6L},
      {kPower, "kW", "kw kilowatt kilowatts", 1e3L},
  });
}();

constexpr std::size_t kLongestSpelling = 20;

// The micro sign and Greek mu are both typed for "u", and two omegas for "Ohm". A sign may begin a
// word, so it leaves a space.
std::string in_plain_letters(std::string_view text) {
  std::string plain(text);
  for (const char* micro : {"\u00B5", "\u03BC"}) replace_all(plain, micro, " u");
  for (const char* omega : {"\u03A9", "\u2126"}) replace_all(plain, omega, "ohm");
  replace_all(plain, "\u2103", " C");
  return plain;
}

}  // namespace

const Unit* unit_spelt(Dimension dimension, std::string_view word) {
  std::string plain = lower(in_plain_letters(word));
  if (dimension == Dimension::kTemperature) replace_all(plain, "\u00B0", "");
  for (const Unit& unit : kUnits) {
    if (unit.dimension == dimension && is_listed(trim(plain), unit.spellings)) return &unit;
  }
  return nullptr;
}

const Unit* find_unit(Dimension dimension, std::string_view text) {
  std::string key = key_of(in_plain_letters(text));
  // Each code page garbles the degree sign in its own way, but "?A" has lost its micro sign.
  if (dimension == Dimension::kTemperature) {
    std::erase_if(key, [](unsigned char c) { return c >= 0x80; });
  } else if (text.find('?') != std::string_view::npos) {
    return nullptr;
  }
  return unit_spelt(dimension, key);
}

std::vector<std::string> unit_names(Dimension dimension) {
  std::vector<std::string> names;
  for (const Unit& unit : kUnits) {
    if (unit.dimension == dimension && unit.scale >= 1e-9L) names.emplace_back(unit.name);
  }
  return names;
}

// The unit is the longest run of closing words that spells one, since "mA" is two words.
NameAndUnit split_heading(Dimension dimension, std::string_view heading) {
  const std::vector<std::string> words = words_of(in_plain_letters(heading));
  NameAndUnit parts{words};
  std::string ending;
  for (auto word = words.end(); word != words.begin() && ending.size() < kLongestSpelling;) {
    ending.insert(0, *--word);
    if (const Unit* unit = find_unit(dimension, ending)) parts = {{words.begin(), word}, unit};
  }
  if (parts.unit != nullptr && !parts.words.empty() && parts.words.back() == "in") {
    parts.words.pop_back();
  }
  return parts;
}

}  // namespace bqemu
