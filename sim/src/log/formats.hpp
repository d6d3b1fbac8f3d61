#pragma once

// What the exports of known instruments leave unsaid.

#include <array>
#include <string_view>

#include "log/heading.hpp"
#include "text/text.hpp"

namespace bqemu::logs {

enum Trait : unsigned {
  kLoadPositive = 1,    ///< A power profiler measures what its load draws.
  kOftenUnsigned = 2,   ///< Only a state column may tell discharge from charge.
  kMissesReadings = 4,  ///< A failed reading leaves a row without a current.
  kCommonHeadings = 8,  ///< Other sources may have them too.
  kMisnamesTime = 16,   ///< Its heading has the wrong unit.
};

struct LogFormat {
  std::string_view name;
  /// Keys of headings that it must have: commas between them, and spaces between alternatives.
  /// A closing * stands for any ending.
  std::string_view headings;
  std::array<std::string_view, 4> units;  ///< By Role, for headings that state none.
  unsigned traits = 0;

  bool has(Trait trait) const { return (traits & trait) != 0; }

  /// Null if it implies none.
  const Unit* unit(Role role) const {
    const auto index = static_cast<std::size_t>(role);
    return index < units.size() ? find_unit(dimension_of(role), units[index]) : nullptr;
  }
};

inline constexpr std::array<std::string_view, 4> kSiUnits{"s", "A", "", "V"},
    kGaugeUnits{"s", "mA", "C", "mV"};
inline constexpr unsigned kProfiler = kLoadPositive | kMissesReadings;

// The first that fits is taken.
inline constexpr auto kFormats = std::to_array<LogFormat>({
    {"Arbin", "datapoint, testtime, stepindex", {"s", "A", "C", "V"}},
    // Maccor's time may be seconds or minutes.
    {"Maccor", "rec, es dpttime", {"", "A", "C", "V"}, kOftenUnsigned},
    {"Neware",
     "datapoint recordid recordindex, totaltime* cumulativetime* realtime steptype",
     {"", "", "C", ""}},
    {"TI bqStudio", "sample, elapsedtime, logrowtime* logstatus", kGaugeUnits, kMissesReadings},
    {"TI bqStudio", "sample, datetime, elapsedtime", kGaugeUnits,
     kMissesReadings | kCommonHeadings},
    {"Nordic PPK2", "timestampms, currentua, d0d7 d0", {}, kProfiler},
    {"Joulescope", "time, current, voltage, power, charge, energy", kSiUnits, kProfiler},
    {"Joulescope", "time, js110* js220*", kSiUnits, kProfiler},
    {"Otii", "arcmaincurrent* acemaincurrent*", kSiUnits, kProfiler},
    {"Otii", "timestamp*, maincurrent*", kSiUnits, kLoadPositive | kCommonHeadings},
    {"TI EnergyTrace", "currentna, energyuj", {}, kLoadPositive},
    {"Monsoon", "mainavgcurrent*", {}, kLoadPositive},
    {"Monsoon's Python library",
     "timems, mainma",
     {"s"},
     kLoadPositive | kCommonHeadings | kMisnamesTime},
    {"Keysight N6705", "sample, curravg*", {"", "A", "", "V"}, kLoadPositive},
});

/// Whether a heading has one of the space-separated keys.
inline bool has_heading(const Cells& names, std::string_view keys) {
  const std::vector<std::string> wanted = split_words(keys);
  return std::ranges::any_of(names, [&](const std::string& name) {
    const std::string key = key_of(name);
    return std::ranges::any_of(wanted, [&](std::string_view one) {
      return one.ends_with('*') ? key.starts_with(one.substr(0, one.size() - 1)) : key == one;
    });
  });
}

/// The format that these headings show. An unknown one has no name and implies nothing.
inline LogFormat format_of(const Cells& names) {
  const auto has = [&](const std::string& keys) { return has_heading(names, keys); };
  const auto* found = std::ranges::find_if(kFormats, [&](const LogFormat& format) {
    return std::ranges::all_of(split_cells(format.headings, ','), has);
  });
  return found != kFormats.end() ? *found : LogFormat{};
}

/// Whether this is the header of Neware's records, whose plain "Time" restarts at every step.
inline bool is_neware(const Cells& names) {
  return has_heading(names, "datapoint recordid recordindex recordnumber 数据序号 记录序号");
}

}  // namespace bqemu::logs
