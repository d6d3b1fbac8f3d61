#pragma once

// The one table of units, for scripts, flags, logs and captures.

#include <string>
#include <string_view>
#include <vector>

namespace bqemu {

enum class Dimension {
  kTime,
  kCurrent,
  kTemperature,
  kVoltage,
  kResistance,
  kFrequency,
  kShare,
  kCapacity,
  kPower
};

/// `number * scale + offset` is in s, A, degrees Celsius, V, Ohm, Hz, percent, mAh or W.
struct Unit {
  Dimension dimension;
  std::string_view name;
  std::string_view spellings;
  long double scale = 1;
  long double offset = 0;
};

/// The unit that `word` spells in any letter case, or null.
const Unit* unit_spelt(Dimension dimension, std::string_view word);

/// As unit_spelt(), but for a file's text, whose brackets, spaces and punctuation do not matter.
const Unit* find_unit(Dimension dimension, std::string_view text);

/// Those worth suggesting, the commonest first.
std::vector<std::string> unit_names(Dimension dimension);

struct NameAndUnit {
  std::vector<std::string> words;  ///< Of the name, as words_of() gives them.
  const Unit* unit = nullptr;
};

/// Takes the unit, if there is one, off the end of a heading such as "Current in mA".
NameAndUnit split_heading(Dimension dimension, std::string_view heading);

}  // namespace bqemu
