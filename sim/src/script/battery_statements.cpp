#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <map>

#include "bqemu/log_player.hpp"
#include "script/statement.hpp"
#include "text/text.hpp"

namespace bqemu::script {
namespace {

constexpr Voltage kHighestPinVoltage{6'000'000'000};

using Settings = std::map<std::string, std::string>;

Settings take_settings(Words& words, const std::vector<std::string>& keys) {
  Settings settings;
  while (words.at_setting()) {
    const std::string key = words.choose("a key here", keys);
    words.expect("=");
    if (!settings.emplace(key, words.take_quantity("the value")).second) {
      throw InputError(quote(key) + " is given twice");
    }
  }
  return settings;
}

Duration ramp_time(const Settings& settings) {
  return settings.contains("over") ? parse_duration(settings.at("over")) : Duration{};
}

Resistance sense_resistor(const Context& context) {
  for (const ChipLine& chip : context.chips) {
    if (chip.config.rsense) return *chip.config.rsense;
  }
  throw InputError(fmt::format("a current needs the sense resistor: write 'chip {} rsense=20mOhm'",
                               context.type().name));
}

Voltage parse_level(const std::string& text, bool in_amperes, Context& context) {
  const Voltage level =
      in_amperes ? parse_current(text) * sense_resistor(context) : parse_voltage(text);
  const ChipType& type = context.type();
  const Voltage clipped = std::clamp(level, -type.full_scale, type.full_scale);
  if (clipped != level) {
    context.warn(fmt::format("{} is beyond the {}'s range, and saturates at {}", to_string(level),
                             type.name, to_string(clipped)));
  }
  return level;
}

Action parse_load(Words& words, Context& context, bool in_amperes) {
  const Voltage level = parse_level(words.take_quantity("the value"), in_amperes, context);
  const Settings keys = take_settings(words, {"period", "duty", "rest", "over"});
  if (keys.size() == keys.count("over")) {
    return {[level, over = ramp_time(keys)](Session& session) {
      session.bench().ramp_sense(level, over);
    }};
  }
  if (keys.contains("over")) throw InputError("a load is either pulsed or a ramp, not both");
  if (!keys.contains("period") || !keys.contains("duty")) {
    throw InputError("a pulsed load needs both period= and duty=, such as period=50us duty=25%");
  }
  const PulsedLoad load{.level = level,
                        .period = within<Duration>(parse_duration(keys.at("period")),
                                                   PulsedLoad::kShortestPeriod, kLongestRun),
                        .duty = parse_percent(keys.at("duty"), 0, 100),
                        .rest = keys.contains("rest")
                                    ? parse_level(keys.at("rest"), in_amperes, context)
                                    : Voltage{}};
  return {[load](Session& session) { session.bench().set_sense(load); }};
}

template <typename Member, typename Value>
Action setting(Member Environment::* member, Value value) {
  return {[member, value](Session& session) {
    Environment environment = session.bench().environment();
    environment.*member = value;
    session.bench().set(environment);
  }};
}

template <typename Value>
Action ramping(Words& words, void (Bench::*ramp)(Value, Duration), Value target) {
  return {[ramp, target, over = ramp_time(take_settings(words, {"over"}))](Session& session) {
    (session.bench().*ramp)(target, over);
  }};
}

Action parse_set(Words& words, Context& context) {
  const ChipType& type = context.type();
  std::vector<std::string> inputs = type.inputs;
  inputs.insert(inputs.begin() + 1, "current");
  const std::string input = words.choose(fmt::format("an input of the {}", type.name), inputs);
  if (input == "sense" || input == "current") return parse_load(words, context, input == "current");
  if (input == "pdet" || input == "disp") {
    const std::string level = words.choose("a level", {"0", "1", "low", "high"});
    return setting(input == "pdet" ? &Environment::pdet : &Environment::disp,
                   level == "1" || level == "high");
  }
  const std::string value = words.take_quantity("the value");
  if (input == "temp") {
    return ramping(words, &Bench::ramp_temperature,
                   within(parse_temperature(value), type.coldest, type.hottest));
  }
  const Voltage voltage = parse_voltage(value);
  if (input == "sb")
    return ramping(words, &Bench::ramp_sb, within(voltage, {}, kHighestPinVoltage));
  if (input == "ts") return setting(&Environment::ts, within(voltage, {}, kHighestPinVoltage));
  return setting(&Environment::offset,
                 within(voltage, -ChipConfig::kLargestOffset, ChipConfig::kLargestOffset));
}

double parse_divider(const std::string& text) {
  double divider = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), divider);
  if (error != std::errc{} || *end != '\0') throw InputError(quote(text) + " is not a number");
  return divider;
}

// The reader's messages advise flags, so "--time-unit min" works here as "time-unit=min" does.
LogSource take_log_options(Words& words, const Context& context) {
  std::vector<std::string> keys = log_option_names();
  keys.insert(keys.begin(), {"rsense", "divider"});
  const auto as_key = [](const std::string& word) {
    return lower(word.starts_with("--") ? word.substr(2) : word);
  };
  const auto is_key = [&](const std::string& word) { return std::ranges::count(keys, word) != 0; };

  LogSource source;
  while (!words.empty()) {
    const std::string key = as_key(words.take("a key"));
    if (!is_key(key)) {
      throw InputError(fmt::format("unknown key {}: {}", quote(key), advise_choice(key, keys)));
    }
    const bool has_value = words.accept("=") || !(words.empty() || is_key(as_key(words.peek())));
    if (key == "rsense") {
      source.rsense = parse_resistance(words.take_quantity("the resistance"));
    } else if (key == "divider") {
      source.divider = parse_divider(words.take("the ratio"));
    } else {
      set_log_option(source.options, key, has_value ? words.take("the value") : "yes");
    }
  }
  if (source.rsense.ohms == 0) source.rsense = sense_resistor(context);
  return source;
}

Action parse_play(Words& words, Context& context) {
  const std::filesystem::path path = context.beside_script(words.take("a log"));
  LogSource source = take_log_options(words, context);
  source.path = path;
  try {
    const std::vector<std::string> warnings = survey_log(source, context.type()).warnings;
    context.warnings.insert(context.warnings.end(), warnings.begin(), warnings.end());
  } catch (const InputError& error) {
    throw InputError(context.where, error.what());  // names both the script's line and the log's
  }
  context.logs.push_back(path);
  return {[source](Session& session) { play(session.bench(), source); }};
}

constexpr std::array<StatementKind, 2> kBatteryStatements{{
    {"set", parse_set, "An input: sense, current, temp, offset, pdet, disp, sb, ts",
     "sense -20mV\ncurrent -1.5A period=50us duty=25%\ntemp 45C over=10min"},
    {"play", parse_play, "A battery log drives the chips from now on", "day.csv"},
}};

}  // namespace

std::span<const StatementKind> battery_statements() {
  return kBatteryStatements;
}

}  // namespace bqemu::script
