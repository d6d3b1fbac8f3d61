#include "log/heading.hpp"

#include <algorithm>
#include <array>
#include <span>

namespace bqemu::logs {
namespace {

using enum Fit;

// Longer text is prose, and not worth the work of matching.
constexpr std::size_t kLongestHeading = 100;

// Whole names, without their unit or a sensor's number.
struct Names {
  Role role;
  Fit fit;
  std::string_view keys;
};

constexpr auto kNames = std::to_array<Names>({
    {kTime, kBest,
     "testtime totaltime cumulativetime elapsedtime timeelapsed elapsed runtime progtime "
     "programtime tottime uptime 总时间 测试时间"},
    {kTime, kPlain, "time relativetime zeit temps tiempo 时间 時間"},
    {kTime, kSecond,
     "timestamp datetime dateandtime unixtime epoch epochtime dpttime realtime absolutetime "
     "systemtime systime wallclocktime datetimeisostring timeofday 绝对时间"},
    {kTime, kLast, "date datum"},
    {kCurrent, kBest, "arcmaincurrent acemaincurrent mainavgcurrent"},
    {kCurrent, kPlain,
     "current cur curr ibat ibatt icell maincurrent jscurrent jsi strom courant corriente 电流 "
     "電流"},
    {kCurrent, kSecond, "averagecurrent avgcurrent avgcurr curravg"},
    {kTemperature, kBest, "celltemperature celltemp batterytemperature batterytemp tbat tcell"},
    {kTemperature, kPlain,
     "temperature temp temperatur temperaturet logtemp température temperatura 温度"},
    {kVoltage, kBest, "ecell eweece batteryvoltage packvoltage terminalvoltage vbat vbatt"},
    {kVoltage, kBest, "arcmainvoltage acemainvoltage mainavgvoltage"},
    {kVoltage, kPlain,
     "voltage vol cellvoltage vcell potential ewe jsvoltage jsv spannung tension 电压 電圧"},
    {kVoltage, kSecond, "voltavg"},
    {kDate, kPlain, "date datum"},
    {kState, kBest, "state md steptype"},
    {kState, kPlain, "stepname mode workmode"},
    {kState, kSecond, "status"},
    {kState, kLast, "charging ischarging discharging isdischarging"},
});

// These mean something only with a unit: "T (s)" is time and "T (C)" is temperature.
constexpr auto kNamesNeedingUnit = std::to_array<Names>({
    {kTime, kBest, "test"},
    {kTime, kPlain, "t"},
    {kCurrent, kPlain, "i"},
    {kCurrent, kSecond, "im main idc"},
    {kTemperature, kPlain, "t"},
    {kVoltage, kPlain, "u v"},
    {kVoltage, kSecond, "vf busvoltage vdc rxbt vfas"},
});

// By Role: any heading with one of these words and a unit. The time has none, because too many
// kinds of time, above all step time, are not the time of the test.
constexpr std::array kKeywords{"", "current amperage", "temperature temp", "voltage vbat", "", ""};

constexpr std::string_view kNotMeasurements =
    "set setpoint target limit range control cutoff max min maximum minimum peak rms abs absolute "
    "start starting end delta offset error nominal rated shunt sense charge charging chg discharge "
    "discharging dchg amplitude ripple ac std";
constexpr std::string_view kSurroundings = "ambient chamber room environment ev circuit";

// The words run together, so that "Temp 1" and "TEMP_2" are both "temp".
std::string key_without_numbers(const std::vector<std::string>& words) {
  std::string key;
  for (const std::string& word : words) key += is_digit(word.front()) ? "" : word;
  return key;
}

std::optional<Fit> look_up(std::span<const Names> table, Role role, std::string_view key) {
  for (const Names& names : table) {
    if (names.role == role && is_listed(key, names.keys)) return names.fit;
  }
  return std::nullopt;
}

std::optional<Fit> fit_by_keyword(Role role, const std::vector<std::string>& words) {
  const auto has_any = [&](std::string_view list) {
    return std::ranges::any_of(words, [&](const auto& word) { return is_listed(word, list); });
  };
  if (!has_any(kKeywords[static_cast<std::size_t>(role)]) || has_any(kNotMeasurements)) return {};
  if (role == kCurrent && has_any("filtered average avg mean")) return kSecond;
  return has_any(kSurroundings) ? kLast : role == kCurrent ? kPlain : kSecond;
}

}  // namespace

std::string name_of(Role role) {
  constexpr std::array kRoles{"time", "current", "temperature", "voltage", "date", "state"};
  return kRoles[static_cast<std::size_t>(role)];
}

const Unit* unit_in_heading(Role role, std::string_view heading) {
  if (heading.size() > kLongestHeading || !is_quantity(role)) return nullptr;
  const NameAndUnit parts = split_heading(dimension_of(role), heading);
  if (parts.unit == nullptr) return nullptr;
  // In "(h:min:s)", "(0.1 A)", "(kA)" and "(mV/A)" the last word is not the whole unit.
  const std::string_view rest = bracketed(heading);
  if (!rest.empty() && rest.find_first_of(")]") >= rest.size() - 1)
    return find_unit(dimension_of(role), rest);
  const std::string_view before = parts.words.empty() ? std::string_view{} : parts.words.back();
  const bool unknown_prefix = is_listed(before, "k n p d c") || heading.find('?') != heading.npos;
  return unknown_prefix && role != kTemperature ? nullptr : parts.unit;
}

bool unit_suggests(Role role, std::string_view heading) {
  const Unit* unit = unit_in_heading(role, heading);
  if (unit == nullptr || fit_of(role, heading) || heading.find_first_of("([") == heading.npos)
    return false;
  // A plain C may be coulombs or a rate, and millivolts are mostly a shunt's.
  const bool telling = role == kVoltage ? unit->scale == 1 : heading.find("\u00B0") != heading.npos;
  return telling && !has_word(heading, kNotMeasurements);
}

std::optional<Fit> fit_of(Role role, std::string_view heading) {
  const auto in_number = [](char c) { return c <= '9' && c >= ' '; };
  // "|I|" has no sign, and is mostly the amplitude of a test signal.
  if (heading.size() > kLongestHeading || std::ranges::all_of(heading, in_number) ||
      is_gap(heading) || heading.starts_with('|')) {
    return std::nullopt;
  }
  if (unit_in_heading(role, heading) != nullptr) {
    const NameAndUnit parts = split_heading(dimension_of(role), heading);
    const std::string key = key_without_numbers(parts.words);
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

  // After a time, the brackets may hold a format or a zone instead of a unit.
  const Cells before = words_of(heading.substr(0, heading.size() - bracketed(heading).size()));
  const auto fit = look_up(kNames, role, key_without_numbers(before));
  if (fit && !contains(key_of(heading), {"step"}))
    return role == kTime || role == kDate ? fit : kDoubtful;
  if ((role == kTime && heading == "t") || (role == kCurrent && heading == "I")) return kDoubtful;
  // "Aux Temperature" and "T1(?)" say what they measure, but not in which unit.
  if (role == kCurrent || !lacks_unit(heading)) return std::nullopt;
  const bool is_symbol =
      role == kTemperature && key_without_numbers(before) == "t" && heading.size() > 1;
  return is_symbol || fit_by_keyword(role, before) ? std::optional(kDoubtful) : std::nullopt;
}

bool hints_at(Role role, std::string_view heading) {
  if (has_word(heading, "set setpoint target limit range") || heading.starts_with('|'))
    return false;
  const std::string key = key_without_numbers(words_of(heading));
  const bool symbol = role == kCurrent && key.starts_with('i') &&
                      (key.size() == 1 ||
                       is_listed(key.substr(1), "avg mean inst meas batt pack load in out sense"));
  return symbol || fit_of(role, heading) || unit_in_heading(role, heading) != nullptr ||
         contains(key, {name_of(role).substr(0, 4)});
}

bool says_nothing(std::string_view heading) {
  const std::string key = key_without_numbers(words_of(heading));
  return key.size() < 2 ? !is_listed(key, "n t u v")
                        : is_listed(key, "value reading data ch channel col column field adc ai");
}

int charge_trend(std::string_view heading) {
  const std::string key = key_of(heading);
  if (contains(key, {"time", "temp", "volt"})) return 0;
  if (has_word(heading, "remaining soc rsoc") || contains(heading, {"SoC"}) ||
      (contains(key, {"bat"}) && contains(heading, {"%", "ercent"}))) {
    return 1;
  }
  if (has_word(heading, "charge chg") || unit_in_heading(kCurrent, heading) != nullptr) return 0;
  const bool drawn = has_word(heading, "discharge discharged dchg consumed used drawn capa");
  return drawn || contains(key, {"currtot", "energycumulative"}) ? -1 : 0;
}

std::optional<std::size_t> position_in(const std::string& choice) {
  if (choice.empty() || choice.size() > 6 || !std::ranges::all_of(choice, is_digit)) return {};
  const std::size_t position = std::stoul(choice);
  return position > 0 ? std::optional(position - 1) : std::nullopt;
}

std::vector<Candidate> candidates_for(const Cells& names, Role role, const std::string& choice) {
  std::vector<Candidate> found;
  const std::optional<std::size_t> position = position_in(choice);
  const std::string wanted = position ? "" : key_of(choice);
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (choice.empty()) {
      if (const auto fit = fit_of(role, names[i])) found.push_back({i, *fit});
    } else if (position ? i == position : names[i] == choice) {
      found.push_back({i, kBest});
    } else if (!wanted.empty() && key_of(names[i]) == wanted) {
      found.push_back({i, kPlain});
    }
  }
  std::ranges::stable_sort(found, {}, &Candidate::fit);
  return found;
}

}  // namespace bqemu::logs
