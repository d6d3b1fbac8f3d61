#include <fmt/format.h>

#include <algorithm>

#include "bqemu/error.hpp"
#include "bqemu/log_player.hpp"
#include "log/table.hpp"
#include "support/record_store.hpp"

namespace bqemu {
namespace {

constexpr double kLargestDivider = 1000;
constexpr Voltage kSbFullScale{1'250'000'000};

// Counts the samples that a chip cannot represent, and remembers the first.
struct Excess : logs::RowCount {
  std::string first_value;

  template <typename Quantity>
  void check(Quantity value, Quantity least, Quantity most, std::size_t line) {
    if (value >= least && value <= most) return;
    if (rows == 0) first_value = to_string(value);
    add(line);
  }
};

}  // namespace

LogSurvey survey_log(const LogSource& source, const ChipType& chip) {
  const bool has_sb = std::ranges::find(chip.inputs, "sb") != chip.inputs.end();
  const bool divided = source.divider != 0;
  if (divided && !has_sb) throw InputError(fmt::format("the {} takes no divider", chip.name));
  if (divided && !(source.divider >= 1 && source.divider <= kLargestDivider)) {
    throw InputError(fmt::format("a divider is from 1 to {:g}", kLargestDivider));
  }

  LogReader reader(source.path, source.options);
  LogSurvey survey;
  RecordStore<LogSample> kept;
  Excess sense, temperature, sb;
  while (const auto sample = reader.next()) {
    kept.add(*sample);
    ++survey.samples;
    survey.duration = sample->time;
    survey.has_voltage = survey.has_voltage || sample->voltage;
    sense.check(volts(sample->amperes * source.rsense.ohms), -chip.full_scale, chip.full_scale,
                sample->line);
    temperature.check(sample->temperature.value_or(Temperature{}), chip.coldest, chip.hottest,
                      sample->line);
    if (!divided || !sample->voltage) continue;
    sb.check(volts(sample->voltage->volts() / source.divider), {}, kSbFullScale, sample->line);
  }
  survey.warnings = reader.warnings();
  if (divided && !survey.has_voltage) {
    std::string cause = "a divider is given, but the log has no voltage";
    for (const std::string& warning : survey.warnings) cause += "\n" + warning;
    throw InputError({source.path.string()}, cause);
  }
  if (kept.is_whole()) survey.kept_samples = kept.reader();
  survey.description = reader.describe();
  survey.skipped_rows = reader.skipped_rows();

  const auto warn = [&](const Excess& excess, std::string_view what, const std::string& advice) {
    if (excess.rows == 0) return;
    survey.warnings.push_back(fmt::format(
        "{}:{}: warning: a {} of {} is beyond the {}'s range and saturates, as in {} rows in all{}",
        source.path.string(), excess.first_line, what, excess.first_value, chip.name, excess.rows,
        advice));
  };
  warn(sense, "sense voltage", "; the range is " + to_string(chip.full_scale) + " either way");
  warn(temperature, "temperature", "");
  warn(sb, "divided voltage", "; SB ends at " + to_string(kSbFullScale));
  if (has_sb && !divided) {
    survey.warnings.push_back(source.path.string() +
                              ": warning: without a divider SB stays fixed, so the gauge never "
                              "sees EDV and learns no capacity");
  }
  return survey;
}

}  // namespace bqemu
