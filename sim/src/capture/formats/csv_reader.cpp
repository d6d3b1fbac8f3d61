#include <algorithm>
#include <cmath>

#include "capture/formats/formats.hpp"
#include "text/cells.hpp"
#include "text/number.hpp"
#include "text/text.hpp"
#include "text/timestamp.hpp"
#include "text/unit_table.hpp"

namespace bqemu::capture {
namespace {

constexpr std::size_t kMostLinesBeforeSamples = 1000;
constexpr long double kSecondNs = 1e9L;

// Tektronix's older models have their settings beside the samples, in the first three columns.
constexpr std::size_t kSettingsColumns = 3;

// Nothing for a cell that is no logic level.
std::optional<bool> level_of(std::string_view cell) {
  if (cell == "0" || same_ignoring_case(cell, "false")) return false;
  if (cell == "1" || same_ignoring_case(cell, "true")) return true;
  const std::optional<long double> number = parse_plain_number(cell);
  if (!number || (*number != 0 && *number != 1)) return std::nullopt;
  return *number == 1;
}

// sigrok-cli prints META lines, and analog samples such as "A0: 3.30 V DC", among any output.
bool is_remark(std::string_view line) {
  if (line.starts_with('#')) return is_comment(line);
  if (line.starts_with(';') || line.starts_with("META ")) return true;
  const Cells words = split_words(line.substr(std::min(line.rfind(": "), line.size())));
  return words.size() > 2 && parse_plain_number(words[1]) &&
         unit_spelt(Dimension::kVoltage, words[2]) != nullptr;
}

bool counts_samples(std::string_view heading) {
  return key_of(heading).starts_with("sample") || numbers_rows(heading);
}

bool names_time(std::string_view heading) {
  const auto [words, unit] = split_heading(Dimension::kTime, heading);
  // A lone D or H is a channel, not days or hours.
  if (words.empty()) return unit != nullptr && unit->scale <= 1;
  return is_listed(words[0], "t time timestamp") ||
         (unit != nullptr && (words[0] == "x" || counts_samples(words[0])));
}

bool is_x(std::string_view heading) {
  return is_listed(key_of(heading), "x xaxis");
}

bool names_axis(std::string_view heading) {
  return names_time(heading) || counts_samples(heading);
}

// An oscilloscope's line under the names: "second,Volt", "(ms),(V)" or "Sequence,Volt,-1e-3,2e-6".
bool names_units(const CellRow& cells) {
  return cells.size() > 1 &&
         (find_unit(Dimension::kTime, cells[0]) != nullptr || key_of(cells[0]) == "sequence") &&
         (key_of(cells[1]).empty() || find_unit(Dimension::kVoltage, cells[1]) != nullptr);
}

// Gives each row its time in nanoseconds, from a column or by counting rows.
struct CsvClock {
  long double next(const CellRow& row) {
    const long double value = column ? read(row[*column]) : static_cast<long double>(rows);
    if (rows++ > 0) return (value - origin) * unit_ns;
    // Times since 1970 and the like start at 0 instead.
    if (first_day || value * unit_ns > static_cast<long double>(kLongestRun.count()))
      origin = value;
    // libsigrok 0.5 starts at one period, and rounds that down: 24 MHz counts in steps of 41 ns.
    if (value > 0 && value == std::floor(sigrok_period_ns / unit_ns + 1e-6L)) {
      origin = value;
      unit_ns = sigrok_period_ns / value;
    }
    return (value - origin) * unit_ns;
  }

  long double read(std::string_view cell) {
    if (const auto number = first_day ? std::nullopt : parse_plain_number(cell)) return *number;
    const Timestamp stamp = parse_timestamp(cell).value_or(Timestamp{});
    const auto day =
        stamp.date && stamp.date->order ? stamp.date->day(*stamp.date->order) : std::nullopt;
    if (!day || !stamp.seconds || (rows > 0 && !first_day)) {
      throw InputError(quote(cell) + " is not a time: use numbers or ISO 8601 throughout");
    }
    // Days are taken off first, to leave the precision to the fraction.
    if (!first_day) first_day = day;
    unit_ns = kSecondNs;
    return 86400.0L * static_cast<long double>((*day - *first_day).count()) + *stamp.seconds;
  }

  std::optional<std::size_t> column;
  long double unit_ns = kSecondNs, origin = 0, sigrok_period_ns = 0;
  std::optional<std::chrono::sys_days> first_day;
  std::size_t rows = 0;
};

class CsvReader {
 public:
  CsvReader(const LineReader& lines, ChannelPicker& picker, std::optional<std::int64_t> sample_hz)
      : lines_(lines), picker_(picker), sample_hz_(sample_hz) {}

  void take(std::string_view line) {
    if (is_remark(line)) {
      if (!clock_) read_comment(trim(line.substr(1)));
      return;
    }
    if (!clock_) delimiter_ = delimiter_of(line);
    cells_.split(line, delimiter_);
    if (!clock_ && cells_[0] == "Record Length" && parse_plain_number(cells_[kSettingsColumns]) &&
        parse_plain_number(cells_[kSettingsColumns + 1])) {
      side_columns_ = kSettingsColumns;
      header_ = {"Time"};
    }
    for (std::size_t i = 0; i < side_columns_ && cells_.size() > 0; ++i) cells_.pop_front();
    if (std::ranges::all_of(cells_, &std::string_view::empty)) return;
    if (std::ranges::equal(cells_, header_) && std::ranges::any_of(header_, names_axis)) return;
    if (!clock_ && (names_units(cells_) || !is_sample())) return take_heading();
    if (!clock_) start();
    picker_.advance(clock_->next(cells_));
    for (Column& column : columns_) {
      const std::string_view cell = cells_[column.channel.signal];
      if (!column.channel.analog && !column.text) take_level(column, cell);
      if (column.channel.analog && !column.text && picker_.wants_volts()) take_volts(column, cell);
      if (column.text && (parse_number(cell, '.') || parse_number(cell, ','))) ++column.numbers;
    }
  }

  // Returns the format's name.
  std::string finish() const {
    if (!clock_) throw InputError("this is neither a VCD nor a CSV file with rows of samples");
    // A column that opens with text holds notes, unless it is all there is or mostly holds numbers.
    // Text among volts does no harm if a logic channel is the bus.
    for (const Column& column : columns_) {
      const bool notes = columns_.size() > 1 && 2 * column.numbers < clock_->rows;
      if (column.text && (column.channel.analog ? picker_.wants_volts() : !notes))
        throw InputError(*column.text);
    }
    return sigrok_names_.empty() ? "CSV" : "sigrok CSV";
  }

 private:
  struct Column {
    Channel channel;
    double unit_volts = 1;
    std::optional<bool> high;        // none before its first level
    std::optional<InputError> text;  // the cell for which the column is passed over
    std::size_t numbers = 0;         // from that cell on
  };

  // sigrok's are "Channels (2/8): D0, D1" and "Samplerate: 1 MHz".
  void read_comment(std::string_view comment) {
    const std::size_t colon = comment.find(':');
    if (colon == std::string_view::npos) return;
    const std::string_view value = comment.substr(colon + 1);
    if (comment.starts_with("Channels (")) sigrok_names_ = split_cells(value, ',');
    if (comment.starts_with("Samplerate") && !sample_hz_)
      sample_hz_ = parse_frequency(value.substr(0, value.find_first_of(",;\t")));
  }

  // sigrok's channels may be called 0 and 1, which look like samples.
  bool is_sample() const {
    if (header_.empty() && std::ranges::equal(cells_, sigrok_names_)) return false;
    const std::size_t time = std::ranges::find_if(header_, names_time) - header_.begin();
    const bool has_time = header_.size() > 2 && parse_plain_number(cells_[time]);
    if (!names_axis(cell_at(header_, 0))) {
      return parse_plain_number(cells_[0]) || (has_time && cells_.size() == header_.size());
    }
    // A row with a level is no further heading, however bad its time.
    const bool has_level = level_of(cells_.back()) || (time == 0 && level_of(cells_[1]));
    return starts_like_number(cells_[0]) ||
           (cells_.size() > 1 && has_level && !names_axis(cells_[0]));
  }

  // The last line before the samples names the columns; earlier ones are titles.
  void take_heading() {
    check_limit(++heading_lines_, kMostLinesBeforeSamples, "no samples in the first {} lines");
    // A rule, or dashes in place of units.
    if (std::ranges::all_of(cells_, [](auto cell) { return key_of(cell).empty(); })) return;
    const bool under_names = names_units(cells_) && header_.size() >= cells_.size();
    units_ = under_names ? cells_.copy() : Cells();
    if (under_names) return;
    under_time_heading_ = names_axis(cell_at(header_, 0)) || is_x(cell_at(header_, 0));
    header_ = cells_.copy();
  }

  // The number under this heading in the line of units, as Rigol has its time axis.
  std::optional<long double> setting(std::string_view heading) const {
    const auto column = std::ranges::find(header_, heading) - header_.begin();
    return parse_plain_number(cell_at(units_, static_cast<std::size_t>(column)));
  }

  CsvClock find_clock() {
    if (const std::optional<long double> step = setting("Increment"); step > 0) {
      return {0, *step * kSecondNs, -setting("Start").value_or(0) / *step};
    }
    std::size_t column = 0;
    std::string heading(cell_at(header_, 0));
    if (under_time_heading_ && units_.empty() && !names_axis(heading) &&
        parse_plain_number(header_.back())) {
      throw InputError(quote(heading) + " in the row above is not a time");
    }
    const bool sigrok = !sigrok_names_.empty();
    // Without a rate, an axis that is called X or nothing holds seconds if it has decimals.
    const bool plain_axis = !sample_hz_ && cells_.size() > 1 &&
                            contains(cells_[0], {".", ",", "e", "E"}) &&
                            (header_.empty() ? parse_plain_number(cells_[0]) <= 0 : is_x(heading));
    if (const auto named = std::ranges::find_if(header_, names_time); !units_.empty()) {
      heading = "Time " + units_.front();
    } else if (named != header_.end() && !(sample_hz_ && counts_samples(heading))) {
      heading = header_[column = named - header_.begin()];
    } else if (plain_axis ||
               (sigrok && header_.empty() && cells_.size() == sigrok_names_.size() + 1)) {
      heading = "Time";
    }

    const long double period_ns = sample_hz_ ? kSecondNs / *sample_hz_ : 0;
    if (sigrok) picker_.set_resolution(period_ns);
    if (!names_time(heading)) {
      if (!sample_hz_)
        throw InputError("the file has no time column and no sample rate: give --sample-rate");
      return {counts_samples(heading) ? std::optional(column) : std::nullopt, period_ns};
    }
    const auto [words, unit] = split_heading(Dimension::kTime, heading);
    CsvClock clock{column, kSecondNs * (unit != nullptr ? unit->scale : 1), 0,
                   sigrok ? period_ns : 0};
    if (unit == nullptr && clock.sigrok_period_ns > 0) {
      // sigrok counts in the largest unit that is no longer than a sample.
      while (clock.unit_ns > period_ns * 1.000001L) clock.unit_ns /= 1000;
    } else if (unit == nullptr && words.size() > 1 && words.back() != "stamp") {
      throw InputError("the unit of " + quote(heading) + " is not " +
                       list_choices(unit_names(Dimension::kTime)));
    }
    return clock;
  }

  void start() {
    check_limit(cells_.size(), CaptureSource::kMostChannels, "a capture has at most {} columns");
    clock_ = find_clock();
    std::vector<Channel> channels;
    for (std::size_t column = 0, number = 0; column < cells_.size(); ++column) {
      const std::string_view heading = cell_at(header_, column), cell = cells_[column];
      if (column == clock_->column || (column < clock_->column && counts_samples(heading)))
        continue;
      std::string name(cell_at(sigrok_names_, number++));
      if (name.empty()) name = heading.empty() ? std::to_string(number - 1) : heading;
      // An oscilloscope leaves the samples that it did not take empty.
      if (is_gap(cell) && heading.empty()) continue;
      const bool analog = !level_of(cell) && parse_plain_number(cell);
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

  InputError bad_cell(const Column& column, std::string_view cell, std::string_view due) const {
    return {lines_.where(),
            fmt::format("channel {} has {}, not {}", quote(column.channel.name), quote(cell), due)};
  }

  void take_level(Column& column, std::string_view cell) {
    if (const std::optional<bool> level = level_of(cell)) {
      return picker_.set(column.channel.signal, column.high.emplace(*level));
    }
    if (same_ignoring_case(cell, "x") || (!column.high && is_gap(cell))) return;  // X is Saleae's
    // Volts may start at just 0 or 1. Whole numbers after a 1 are something else.
    const std::optional<long double> number = parse_plain_number(cell);
    const bool volts = number && (column.high != true || *number != std::floor(*number));
    column.channel.analog = volts && picker_.turn_analog(column.channel.signal, column.unit_volts);
    if (column.channel.analog) return;
    if (column.high) throw bad_cell(column, cell, "0 or 1");
    column.text = bad_cell(column, cell, "0, 1 or a voltage");
  }

  void take_volts(Column& column, std::string_view cell) {
    if (const std::optional<long double> number = parse_plain_number(cell)) {
      return picker_.set_volts(column.channel.signal,
                               static_cast<double>(*number) * column.unit_volts);
    }
    if (!is_gap(cell)) column.text = bad_cell(column, cell, "a voltage");
  }

  const LineReader& lines_;
  ChannelPicker& picker_;
  std::optional<std::int64_t> sample_hz_;
  Cells sigrok_names_, header_, units_;
  CellRow cells_;
  bool under_time_heading_ = false;  // so header_ may be a sample with a bad time
  std::size_t side_columns_ = 0, heading_lines_ = 0;
  char delimiter_ = ',';
  std::optional<CsvClock> clock_;  // set from the first sample on
  std::vector<Column> columns_;    // that may be the bus
};

}  // namespace

std::string read_csv(std::string_view first, LineReader& lines, ChannelPicker& picker,
                     std::optional<std::int64_t> sample_hz) {
  CsvReader reader(lines, picker, sample_hz);
  for (std::optional line = first; line; line = lines.next()) reader.take(*line);
  return reader.finish();
}

}  // namespace bqemu::capture
