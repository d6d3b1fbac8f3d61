#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "bqemu/log_player.hpp"
#include "script/statement.hpp"
#include "text/text.hpp"

namespace bqemu::script {
namespace {

constexpr Voltage kHighestPinVoltage{6'000'000'000};

Duration ramp_time(const Settings& settings) {
  return settings.contains("over") ? parse_duration(settings.at("over")) : Duration{};
}

// A sense voltage, or a current, which each pack's own resistor makes into one.
class Level {
 public:
  Level(const std::string& text, bool in_amperes, Context& context) {
    if (in_amperes) current_ = parse_current(text);
    sense_ = current_ ? *current_ * context.rsense() : parse_voltage(text);
    for (const ChipLine& chip : context.chips) {
      if (!context.pack.empty() && !same_ignoring_case(chip.config.name, context.pack)) continue;
      const ChipType& type = context.type();
      const Voltage level = in(chip.config),
                    clipped = std::clamp(level, -type.full_scale, type.full_scale);
      if (clipped == level) continue;
      context.warn(fmt::format("{} is beyond the {}'s range, and saturates at {}", to_string(level),
                               type.name, to_string(clipped)));
      break;
    }
  }

  Voltage in(const std::optional<ChipConfig>& chip) const {
    return current_ && chip && chip->rsense ? *current_ * *chip->rsense : sense_;
  }

 private:
  std::optional<Current> current_;
  Voltage sense_;
};

Action parse_load(Words& words, Context& context, bool in_amperes) {
  const Level level(words.take_quantity("the value"), in_amperes, context);
  const Settings keys = words.take_settings({"period", "duty", "rest", "over"});
  if (keys.size() == keys.count("over")) {
    return on_each_pack([level, over = ramp_time(keys)](Pack& pack) {
      pack.ramp_sense(level.in(pack.config()), over);
    });
  }
  if (keys.contains("over")) throw InputError("a load is either pulsed or a ramp, not both");
  if (!keys.contains("period") || !keys.contains("duty")) {
    throw InputError("a pulsed load needs both period= and duty=, such as period=50us duty=25%");
  }
  const Duration period =
      within<Duration>(parse_duration(keys.at("period")), PulsedLoad::kShortestPeriod, kLongestRun);
  const double duty = parse_percent(keys.at("duty"), 0, 100);
  const Level rest = keys.contains("rest") ? Level(keys.at("rest"), in_amperes, context)
                                           : Level("0V", false, context);
  return on_each_pack([=](Pack& pack) {
    pack.pulse_sense({level.in(pack.config()), period, duty, rest.in(pack.config())});
  });
}

template <typename Member, typename Value>
Action setting(Member Environment::* member, Value value) {
  return on_each_pack([member, value](Pack& pack) {
    Environment environment = pack.environment();
    environment.*member = value;
    pack.set(environment);
  });
}

template <typename Value>
Action ramping(Words& words, void (Bench::*ramp)(Value, Duration), Value target) {
  return {[ramp, target, over = ramp_time(words.take_settings({"over"}))](Session& session) {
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

// The reader's messages advise flags, so "--time-unit min" works here as "time-unit=min" does.
LogSource take_log_options(Words& words) {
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
      source.divider = parse_decimal(words.take("the ratio"));
    } else {
      set_log_option(source.options, key, has_value ? words.take("the value") : "yes");
    }
  }
  return source;
}

Action parse_play(Words& words, Context& context) {
  const std::filesystem::path path = context.beside_script(words.take("a log"));
  LogSource source = take_log_options(words);
  const bool has_own_rsense = source.rsense.ohms != 0;
  if (!has_own_rsense) source.rsense = context.rsense();
  source.path = path;
  ChipType driven = context.type();
  // A cell drives SB, so the log is not missed there.
  if (context.has_cell && source.divider == 0) std::erase(driven.inputs, "sb");
  const LogSurvey survey = context.read_file([&] { return survey_log(source, driven); });
  context.warnings.insert(context.warnings.end(), survey.warnings.begin(), survey.warnings.end());
  context.logs.push_back(path);
  return {[source, has_own_rsense](Session& session) {
    for (Pack* pack : session.bench().selected_packs()) {
      LogSource wired = source;
      if (!has_own_rsense && pack->config())
        wired.rsense = pack->config()->rsense.value_or(source.rsense);
      play(session.bench(), *pack, wired);
    }
  }};
}

constexpr std::array<StatementKind, 2> kBatteryStatements{{
    {"set", also_on_a_board<parse_set>,
     "An input: sense, current, temp, offset, pdet, disp, sb, ts",
     "sense -20mV\ncurrent -1.5A period=50us duty=25%\ntemp 45C over=10min"},
    {"play", also_on_a_board<parse_play>, "A battery log drives the chips from now on", "day.csv"},
}};

}  // namespace

std::span<const StatementKind> battery_statements() {
  return kBatteryStatements;
}

}  // namespace bqemu::script
