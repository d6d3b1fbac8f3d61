#include "log/formats.hpp"

#include <algorithm>

#include "text/text.hpp"

namespace bqemu::logs {
namespace {

// The first that fits is taken.
constexpr auto kFormats = std::to_array<LogFormat>({
    {"Arbin", "datapoint, testtime, stepindex", {"s", "A", "C", "V"}},
    // Maccor's time may be seconds or minutes.
    {"Maccor", "rec, es dpttime", {"", "A", "C", "V"}, Polarity::kOftenUnsigned},
    {"Neware",
     "datapoint recordid recordindex, totaltime* cumulativetime* realtime steptype",
     {"", "", "C", ""}},
    {.name = "TI bqStudio",
     .headings = "sample, elapsedtime, logrowtime* logstatus",
     .units = {"s", "mA", "C", "mV"},
     .has_gaps = true},
    {.name = "TI bqStudio",
     .headings = "sample, datetime, elapsedtime",
     .units = {"s", "mA", "C", "mV"},
     .has_gaps = true,
     .certain = false},
    {"Nordic PPK2", "timestampms, currentua, d0d7 d0", {}, Polarity::kLoadPositive, true},
    {"Joulescope",
     "time, current, voltage, power, charge, energy",
     {"s", "A", "", "V"},
     Polarity::kLoadPositive,
     true},
    {"Joulescope", "time, js110* js220*", {"s", "A", "", "V"}, Polarity::kLoadPositive, true},
    {"Otii", "arcmaincurrent* acemaincurrent*", {"s", "A", "", "V"}, Polarity::kLoadPositive, true},
    {.name = "Otii",
     .headings = "timestamp*, maincurrent*",
     .units = {"s", "A", "", "V"},
     .polarity = Polarity::kLoadPositive,
     .certain = false},
    {"TI EnergyTrace", "currentna, energyuj", {}, Polarity::kLoadPositive},
    {"Monsoon", "mainavgcurrent*", {}, Polarity::kLoadPositive},
    // It writes seconds under "Time(ms)".
    {.name = "Monsoon's Python library",
     .headings = "timems, mainma",
     .units = {"s"},
     .polarity = Polarity::kLoadPositive,
     .certain = false,
     .misnames_time_unit = true},
    {"Keysight N6705", "sample, curravg*", {"", "A", "", "V"}, Polarity::kLoadPositive},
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
