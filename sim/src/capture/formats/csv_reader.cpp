#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "capture/formats/csv_clock.hpp"
#include "capture/formats/formats.hpp"
#include "text/cells.hpp"
#include "text/number.hpp"
#include "text/text.hpp"
#include "text/unit_table.hpp"

namespace bqemu::capture {
namespace {

constexpr std::size_t kMostLinesBeforeSamples = 1000;

enum class CellLevel { Low, High, Unknown, NoLevel };

CellLevel level_of(std::string_view cell) {
  if (cell == "0" || same_ignoring_case(cell, "false")) return CellLevel::Low;
  if (cell == "1" || same_ignoring_case(cell, "true")) return CellLevel::High;
  if (same_ignoring_case(cell, "x")) return CellLevel::Unknown;  // Saleae's gap
  const std::optional<long double> number = parse_plain_number(cell);
  return number == 0 ? CellLevel::Low : number == 1 ? CellLevel::High : CellLevel::NoLevel;
}

// sigrok-cli prints META lines, and analog samples such as "A0: 3.30 V DC", among any output.
bool is_remark(std::string_view line) {
  if (line.starts_with(';') || line.starts_with('#') || line.starts_with("META ")) return true;
  const Cells words = split_words(line.substr(std::min(line.rfind(": "), line.size())));
  return words.size() > 2 && parse_plain_number(words[1]) &&
         unit_spelt(Dimension::kVoltage, words[2]) != nullptr;
}

// An oscilloscope's line under the names: "second,Volt", "(ms),(V)" or "Sequence,Volt,-1e-3,2e-6".
bool names_units(const CellRow& cells) {
  return cells.size() > 1 &&
         (find_unit(Dimension::kTime, cells[0]) != nullptr || key_of(cells[0]) == "sequence") &&
         (key_of(cells[1]).empty() || find_unit(Dimension::kVoltage, cells[1]) != nullptr);
}

// Tektronix's older models have their settings beside the samples, in the first three columns.
constexpr std::size_t kSettingsColumns = 3;

bool starts_side_settings(const CellRow& cells) {
  return cells.size() > kSettingsColumns + 1 && cells[0] == "Record Length" &&
         parse_plain_number(cells[kSettingsColumns]) &&
         parse_plain_number(cells[kSettingsColumns + 1]);
}

class CsvReader {
 public:
  CsvReader(ChannelPicker& picker, std::optional<std::int64_t> sample_hz) : picker_(picker) {
    if (sample_hz) sample_hz_ = static_cast<long double>(*sample_hz);
  }

  void take(std::string_view line) {
    if (is_remark(line)) {
      if (!clock_) read_comment(trim(line.substr(1)));
      return;
    }
    if (!clock_) delimiter_ = delimiter_of(line);
    cells_.split(line, delimiter_);
    if (!clock_ && starts_side_settings(cells_)) {
      side_settings_ = true;
      header_ = {"Time"};
    }
    for (std::size_t i = 0; side_settings_ && i < kSettingsColumns && cells_.size() > 0; ++i)
      cells_.pop_front();
    if (std::ranges::all_of(cells_, &std::string_view::empty)) return;
    if (std::ranges::equal(cells_, header_) && CsvClock::is_heading(header_.front())) return;
    if (!clock_ && (names_units(cells_) || !is_sample())) return take_heading();
    if (!clock_) start();
    take_sample();
  }

  std::string format() const {
    if (!clock_) throw InputError("this is neither a VCD nor a CSV file with rows of samples");
    return sigrok_names_.empty() ? "CSV" : "sigrok CSV";
  }

 private:
  struct Column {
    Channel channel;
    double unit_volts = 1;
    bool was_high = false, dropped = false;
  };

  // sigrok's are "Channels (2/8): D0, D1" and "Samplerate: 1 MHz".
  void read_comment(std::string_view comment) {
    const std::size_t colon = comment.find(':');
    if (colon == std::string_view::npos) return;
    std::string value(comment.substr(colon + 1));
    if (comment.starts_with("Channels (")) sigrok_names_ = split_cells(value, ',');
    if (comment.starts_with("Samplerate") && !sample_hz_) {
      value.resize(std::min(value.size(), value.find_first_of(",;\t")));
      sample_hz_ = static_cast<long double>(parse_frequency(value));
    }
  }

  // sigrok's channels may be called 0 and 1, which look like samples.
  bool is_sample() const {
    if (header_.empty() && std::ranges::equal(cells_, sigrok_names_)) return false;
    const bool after_header = !header_.empty() && CsvClock::is_heading(header_.front());
    // A row with a level is no further heading, however bad its time.
    if (after_header && cells_.size() > 1 && level_of(cells_.back()) != CellLevel::NoLevel &&
        !CsvClock::is_heading(cells_[0])) {
      return true;
    }
    return starts_like_number(cells_[0]) && (after_header || parse_plain_number(cells_[0]));
  }

  // The last line before the samples names the columns; earlier ones are titles.
  void take_heading() {
    if (++heading_lines_ > kMostLinesBeforeSamples) {
      throw InputError(fmt::format("no samples in the first {} lines", kMostLinesBeforeSamples));
    }
    const auto has_words = [](std::string_view cell) { return !key_of(cell).empty(); };
    if (std::ranges::none_of(cells_, has_words)) return;  // a rule, or dashes in place of units
    const bool under_names = names_units(cells_) && header_.size() >= cells_.size();
    units_ = under_names ? cells_.copy() : Cells();
    if (under_names) return;
    under_time_heading_ = !header_.empty() && CsvClock::is_heading(header_.front());
    header_ = cells_.copy();
  }

  // The number under this heading in the line of units, as Rigol has its time axis.
  std::optional<long double> setting(std::string_view heading) const {
    const auto column = std::ranges::find(header_, heading) - header_.begin();
    return parse_plain_number(cell_at(units_, static_cast<std::size_t>(column)));
  }

  void start_clock() {
    if (const std::optional<long double> step = setting("Increment"); step > 0) {
      clock_.emplace(setting("Start").value_or(0), *step);
      return;
    }
    const bool unlabelled_time =
        header_.empty() && !sigrok_names_.empty() && cells_.size() == sigrok_names_.size() + 1;
    std::string heading(unlabelled_time ? "Time" : cell_at(header_, 0));
    if (!units_.empty()) heading = "Time " + units_.front();
    if (under_time_heading_ && !CsvClock::is_heading(heading) &&
        parse_plain_number(header_.back())) {
      throw InputError(quote(heading) + " in the row above is not a time");
    }
    const auto names_time = [](const std::string& name) {
      return key_of(name).starts_with("time");
    };
    if (!CsvClock::is_heading(heading) && std::ranges::any_of(header_, names_time)) {
      throw InputError("the time must be the first column");
    }
    clock_.emplace(CsvClock::is_heading(heading) ? heading : "", sample_hz_,
                   !sigrok_names_.empty());
    if (sample_hz_ && !sigrok_names_.empty()) picker_.set_resolution(1e9L / *sample_hz_);
  }

  void start() {
    if (cells_.size() > CaptureSource::kMostChannels) {
      throw InputError(
          fmt::format("a capture has at most {} columns", CaptureSource::kMostChannels));
    }
    start_clock();

    std::vector<Channel> channels;
    const std::size_t first = clock_->has_column() ? 1 : 0;
    for (std::size_t column = first; column < cells_.size(); ++column) {
      std::string name(cell_at(sigrok_names_, column - first));
      if (name.empty()) name = cell_at(header_, column);
      if (name.empty()) name = std::to_string(column - first);
      const bool analog = level_of(cells_[column]) == CellLevel::NoLevel;
      if (analog && !parse_plain_number(cells_[column])) continue;  // notes
      channels.push_back({name, "", column, analog});
    }
    picker_.declare(channels);
    for (const Channel& channel : channels) {
      if (!picker_.wants(channel.signal)) continue;
      const Unit* unit = split_heading(Dimension::kVoltage,
                                       cell_at(units_.empty() ? header_ : units_, channel.signal))
                             .unit;
      columns_.push_back({channel, unit != nullptr ? static_cast<double>(unit->scale) : 1});
    }
  }

  void take_sample() {
    picker_.advance(clock_->next(cells_[0]));
    for (Column& column : columns_) {
      const std::string_view cell = cells_[column.channel.signal];
      if (!column.channel.analog) take_level(column, cell);
      if (column.channel.analog && !column.dropped && picker_.wants_volts())
        take_volts(column, cell);
    }
  }

  void take_level(Column& column, std::string_view cell) {
    const std::size_t signal = column.channel.signal;
    const CellLevel level = level_of(cell);
    if (level == CellLevel::Unknown) return;
    if (level != CellLevel::NoLevel) {
      column.was_high = level == CellLevel::High;
      return picker_.set(signal, column.was_high);
    }
    // Volts may start at just 0 or 1. Whole numbers after a 1 are something else.
    const std::optional<long double> number = parse_plain_number(cell);
    const bool volts = number && (!column.was_high || *number != std::floor(*number));
    column.channel.analog = volts && picker_.turn_analog(signal, column.unit_volts);
    if (column.channel.analog) return;
    throw InputError(
        fmt::format("channel {} has {}, not 0 or 1", quote(column.channel.name), quote(cell)));
  }

  void take_volts(Column& column, std::string_view cell) {
    if (const std::optional<long double> number = parse_plain_number(cell)) {
      return picker_.set_volts(column.channel.signal,
                               static_cast<double>(*number) * column.unit_volts);
    }
    const auto is_analog = [](const Column& other) { return other.channel.analog; };
    if (std::ranges::all_of(columns_, is_analog)) {
      throw InputError(
          fmt::format("channel {} has {}, not a voltage", quote(column.channel.name), quote(cell)));
    }
    column.dropped = true;
    picker_.drop(column.channel.signal);
  }

  ChannelPicker& picker_;
  std::optional<long double> sample_hz_;
  Cells sigrok_names_, header_, units_;
  CellRow cells_;
  bool side_settings_ = false;
  bool under_time_heading_ = false;  // so header_ may be a sample with a bad time
  std::size_t heading_lines_ = 0;
  char delimiter_ = ',';
  std::optional<CsvClock> clock_;  // set from the first sample on
  std::vector<Column> columns_;    // that may be the bus
};

}  // namespace

std::string read_csv(std::string_view first, LineReader& lines, ChannelPicker& picker,
                     std::optional<std::int64_t> sample_hz) {
  CsvReader reader(picker, sample_hz);
  for (std::optional line = first; line; line = lines.next()) reader.take(*line);
  return reader.format();
}

}  // namespace bqemu::capture
