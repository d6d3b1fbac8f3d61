#include <fmt/format.h>

#include <algorithm>

#include "bqemu/board.hpp"
#include "bqemu/error.hpp"
#include "text/text.hpp"
#include "text/within.hpp"

namespace bqemu {
namespace {

bool parse_level(std::string_view text) {
  const std::string word = lower(text);
  if (word == "1" || word == "high") return true;
  if (word == "0" || word == "low") return false;
  throw InputError(quote(text) + " is not 0, 1, low or high");
}

Supply parse_supply(const ChipType& chip, std::string_view text) {
  const std::string word = lower(text);
  if (word == "on") return Supply::On;
  if (word == "off") return Supply::Off;
  if (word != "backup") throw InputError(quote(text) + " is not on, off, backup or cycle");
  if (!chip.has_backup) throw InputError(fmt::format("the {} has no RBI pin", chip.name));
  return Supply::Backup;
}

}  // namespace

void BoardSettings::set(const ChipType& chip, std::string_view name, std::string_view value) {
  std::vector<std::string> names = chip.inputs;
  names.insert(names.end(), {"speed", "power"});
  for (const std::string& key : chip.keys) {
    if (key == "vpfc" || key == "prog") names.push_back(key);
  }
  const std::string key = lower(name);
  if (std::find(names.begin(), names.end(), key) == names.end()) {
    throw InputError(fmt::format("a {} board has no setting {}: {}", chip.name, quote(name),
                                 advise_choice(name, names)));
  }

  bool* const measured = key == "sense"  ? &measure_sense
                         : key == "temp" ? &measure_temperature
                         : key == "sb"   ? &measure_sb
                                         : nullptr;
  if (measured != nullptr && lower(value) == "sensor") {
    *measured = true;
    return;
  }

  const auto voltage = [&](Voltage least, Voltage most) {
    return within(parse_voltage(value), least, most);
  };
  try {
    if (key == "sense") sense = voltage(-chip.full_scale, chip.full_scale);
    if (key == "offset") offset = voltage(-ChipConfig::kLargestOffset, ChipConfig::kLargestOffset);
    if (key == "temp") temperature = within(parse_temperature(value), chip.coldest, chip.hottest);
    if (key == "speed") speed = static_cast<int>(parse_integer(value, 0, kFastest));
    if (key == "power") supply = parse_supply(chip, value);
    if (key == "pdet") pdet = parse_level(value);
    if (key == "disp") disp = parse_level(value);
    if (key == "sb") sb = voltage({}, millivolts(2047));
    if (key == "ts") ts = voltage({}, millivolts(4095));
    if (key == "vpfc") vpfc = static_cast<int>(parse_integer(value, 1, 16));
    if (key == "prog") prog = static_cast<int>(parse_integer(value, 1, 6));
  } catch (const InputError& error) {
    throw InputError(key + ": " + error.cause());
  }
  if (measured != nullptr) *measured = false;
}

}  // namespace bqemu
