#include "log/heading.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "log/cells.hpp"
#include "support/text.hpp"

namespace bqemu::logs {
namespace {

using enum Role;
using enum Fit;

// Longer text is prose, and not worth the work of matching.
constexpr std::size_t kLongestHeading = 100;

// "mm:ss" and "hh:mm" give the unit of a two-part clock's first part.
constexpr auto kUnits = std::to_array<Unit>({
    {kTime, "ns", "ns nsec nanoseconds", 1e-9L},
    {kTime, "us", "us usec micros microsecond microseconds", 1e-6L},
    {kTime, "ms", "ms msec millis millisecond milliseconds", 1e-3L},
    {kTime, "s", "s sec secs second seconds"},
    {kTime, "min", "min mins minute minutes mmss", 60},
    {kTime, "h", "h hr hrs hour hours hhmm hmm", 3600},
    {kTime, "d", "d day days", 86400},
    {kCurrent, "A", "a amp amps ampere amperes"},
    {kCurrent, "mA", "ma mamp mamps milliamp milliamps milliampere milliamperes", 1e-3L},
    {kCurrent, "uA", "ua uamps microamp microamps microampere microamperes", 1e-6L},
    {kTemperature, "C", "c oc degc degreec degreesc celsius degcelsius degreescelsius"},
    {kTemperature, "K", "k degk kelvin", 1, -273.15L},
    {kTemperature, "F", "f degf degreesf fahrenheit", 5.0L / 9, -160.0L / 9},
    {kVoltage, "V", "v volt volts"},
    {kVoltage, "mV", "mv mvolts millivolt millivolts", 1e-3L},
    {kVoltage, "uV", "uv microvolt microvolts", 1e-6L},
});

// Whole names, without their unit or a sensor's number.
struct Names {
  Role role;
  Fit fit;
  std::string_view keys;
};

constexpr auto kNames = std::to_array<Names>({
    {kTime, kBest,
     "testtime totaltime cumulativetime elapsedtime timeelapsed elapsed runtime progtime "
     "programtime uptime 总时间"},
    {kTime, kPlain, "time relativetime zeit 时间"},
    {kTime, kSecond,
     "timestamp datetime dateandtime unixtime epoch epochtime dpttime realtime absolutetime "
     "systemtime timeofday 绝对时间"},
    {kTime, kLast, "date datum"},
    {kCurrent, kPlain, "current cur curr ibat ibatt icell strom 电流"},
    {kTemperature, kBest, "celltemperature celltemp batterytemperature batterytemp tbat tcell"},
    {kTemperature, kPlain, "temperature temp temperatur temperaturet logtemp 温度"},
    {kVoltage, kBest, "ecell eweece batteryvoltage packvoltage terminalvoltage vbat vbatt"},
    {kVoltage, kPlain, "voltage vol cellvoltage vcell potential ewe spannung 电压"},
    {kDate, kPlain, "date datum"},
    {kState, kBest, "state md steptype"},
    {kState, kPlain, "stepname mode"},
    {kState, kSecond, "status"},
});

// These mean something only with a unit: "T (s)" is time and "T (C)" is temperature.
constexpr auto kNamesNeedingUnit = std::to_array<Names>({
    {kTime, kBest, "test"},
    {kTime, kPlain, "t"},
    {kCurrent, kPlain, "i"},
    {kTemperature, kPlain, "t"},
    {kVoltage, kPlain, "u v"},
});

// Any heading with one of these words and a unit. Time has no such entry: too many kinds of time,
// above all step time, are not the time of the test.
constexpr auto kKeywords = std::to_array<Names>({
    {kCurrent, kPlain, "current"},
    {kTemperature, kSecond, "temperature temp"},
    {kVoltage, kSecond, "voltage"},
});

constexpr std::string_view kNotMeasurements =
    "set setpoint target limit range control cutoff max min maximum minimum peak rms abs absolute "
    "start starting end delta offset error nominal rated shunt sense charge charging chg discharge "
    "discharging dchg";
constexpr std::string_view kSurroundings = "ambient chamber room environment ev";

struct Parts {
  std::vector<std::string> words;  // of the name
  const Unit* unit = nullptr;
};

std::string with_plain_signs(std::string_view text) {
  std::string plain(text);
  for (const std::string_view micro : {"\u00B5", "\u03BC"}) replace_all(plain, micro, " u");
  replace_all(plain, "\u2103", " C");
  return plain;
}

// The unit is the longest run of closing words that spells one, since "mA" is two words.
Parts split_heading(Role role, std::string_view heading) {
  if (heading.size() > kLongestHeading) return {};
  const std::vector<std::string> words = words_of(with_plain_signs(heading));
  Parts parts{words};
  std::string ending;
  for (auto word = words.end(); word != words.begin() && ending.size() < 20;) {
    ending.insert(0, *--word);
    if (const Unit* unit = find_unit(role, ending)) parts = {{words.begin(), word}, unit};
  }
  if (parts.unit != nullptr && !parts.words.empty() && parts.words.back() == "in") {
    parts.words.pop_back();
  }
  return parts;
}

std::string key_without_numbers(const std::vector<std::string>& words) {
  std::string key;
  for (const std::string& word : words) key += is_digit(word.front()) ? "" : word;
  return key;
}

template <typename Table>
std::optional<Fit> look_up(const Table& table, Role role, std::string_view key) {
  for (const Names& names : table) {
    if (names.role == role && is_listed(key, names.keys)) return names.fit;
  }
  return std::nullopt;
}

std::optional<Fit> fit_by_keyword(Role role, const std::vector<std::string>& words) {
  const auto has_any = [&](std::string_view list) {
    return std::ranges::any_of(words, [&](const auto& word) { return is_listed(word, list); });
  };
  for (const Names& names : kKeywords) {
    if (names.role != role || !has_any(names.keys) || has_any(kNotMeasurements)) continue;
    return has_any(kSurroundings) ? kLast : names.fit;
  }
  return std::nullopt;
}

}  // namespace

std::string_view name_of(Role role) {
  constexpr std::array kRoles{"time", "current", "temperature", "voltage", "date", "state"};
  return kRoles[static_cast<std::size_t>(role)];
}

const Unit* find_unit(Role role, std::string_view text) {
  std::string key = key_of(with_plain_signs(text));
  // Each code page garbles the degree sign in its own way.
  if (role == kTemperature) std::erase_if(key, [](unsigned char c) { return c >= 0x80; });
  for (const Unit& unit : kUnits) {
    if (unit.role == role && is_listed(key, unit.spellings)) return &unit;
  }
  return nullptr;
}

std::string list_units(Role role) {
  std::vector<std::string> names;
  for (const Unit& unit : kUnits) {
    if (unit.role == role) names.emplace_back(unit.name);
  }
  return list_choices(names);
}

const Unit* unit_in_heading(Role role, std::string_view heading) {
  const Parts parts = split_heading(role, heading);
  if (parts.unit == nullptr) return nullptr;
  // In "(h:min:s)", "(0.1 A)", "(kA)" and "(mV/A)" the last word is not the whole unit.
  const std::size_t open = heading.find_first_of("([/");
  if (open != std::string_view::npos) {
    const std::size_t close = heading.find_first_of(")]", open);
    const bool is_last = close == std::string_view::npos || close + 1 == heading.size();
    if (is_last) return find_unit(role, heading.substr(open));
  }
  const std::string_view before = parts.words.empty() ? std::string_view{} : parts.words.back();
  const bool unknown_prefix = is_listed(before, "k n p d c") && role != kTemperature;
  return unknown_prefix ? nullptr : parts.unit;
}

std::optional<Fit> fit_of(Role role, std::string_view heading) {
  if (heading.size() > kLongestHeading) return std::nullopt;
  const Parts parts = split_heading(role, heading);
  const std::string key = key_without_numbers(parts.words);
  if (unit_in_heading(role, heading) != nullptr) {
    // "Amps" or "Seconds" alone names a column; a lone letter other than V could be anything.
    if (parts.words.empty() && (key_of(heading).size() > 1 || role == kVoltage)) {
      return role == kTime ? kDoubtful : kPlain;
    }
    // BioLogic puts the mean <I> beside the instant I.
    const bool is_mean = heading.starts_with('<');
    if (const auto fit = look_up(kNames, role, key)) return is_mean ? kSecond : fit;
    if (const auto fit = look_up(kNamesNeedingUnit, role, key)) return is_mean ? kSecond : fit;
    if (const auto fit = fit_by_keyword(role, parts.words)) return fit;
  }
  if (const auto fit = look_up(kNames, role, key_without_numbers(words_of(heading)))) return fit;

  const std::size_t open = heading.find_first_of("([/");
  if (open != std::string_view::npos) {
    // After a time, the brackets may hold a format or a zone instead of a unit.
    const auto fit = look_up(kNames, role, key_without_numbers(words_of(heading.substr(0, open))));
    const bool is_step = key_of(heading).find("step") != std::string::npos;
    if (fit && !is_step) return role == kTime || role == kDate ? fit : kDoubtful;
  }
  const bool is_symbol = (role == kTime && heading == "t") || (role == kCurrent && heading == "I");
  return is_symbol ? std::optional(kDoubtful) : std::nullopt;
}

}  // namespace bqemu::logs
