#include "log/formats.hpp"

#include <algorithm>

#include "text/text.hpp"

namespace bqemu::logs {
namespace {

constexpr std::array<std::string_view, 4> kSiUnits{"s", "A", "", "V"},
    kGaugeUnits{"s", "mA", "C", "mV"};
constexpr unsigned kProfiler = kLoadPositive | kMissesReadings;

// The first that fits is taken.
constexpr auto kFormats = std::to_array<LogFormat>({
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

constexpr LogFormat kUnknownFormat{};

}  // namespace

const Unit* LogFormat::unit(Role role) const {
  const auto index = static_cast<std::size_t>(role);
  return index < units.size() ? find_unit(dimension_of(role), units[index]) : nullptr;
}

const LogFormat& format_of(const Cells& names) {
  const auto has = [&](const std::string& keys) { return has_heading(names, keys); };
  for (const LogFormat& format : kFormats) {
    if (std::ranges::all_of(split_cells(format.headings, ','), has)) return format;
  }
  return kUnknownFormat;
}

bool suggests_load(const Cells& names, std::size_t current) {
  return has_word(names[current], "load draw drawn consumption consumed supply dut main idd icc") ||
         has_heading(names, "energyj energymj energyuj energyµj energynj");
}

bool has_heading(const Cells& names, std::string_view keys) {
  const std::vector<std::string> wanted = split_words(keys);
  return std::ranges::any_of(names, [&](const std::string& name) {
    const std::string key = key_of(name);
    return std::ranges::any_of(wanted, [&](std::string_view one) {
      return one.ends_with('*') ? key.starts_with(one.substr(0, one.size() - 1)) : key == one;
    });
  });
}

bool is_neware(const Cells& names) {
  return has_heading(names, "datapoint recordid recordindex recordnumber 数据序号 记录序号");
}

}  // namespace bqemu::logs
