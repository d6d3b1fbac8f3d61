#include <fmt/format.h>

#include <array>
#include <tuple>

#include "bqemu/log.hpp"
#include "log/direction.hpp"
#include "log/timeline.hpp"

namespace bqemu {
namespace {

using namespace logs;

std::string describe_column(const Column& column) {
  std::string text = fmt::format("{} from {}", name_of(column.role), column.label);
  if (column.unit != nullptr) text += fmt::format(" in {}", column.unit->name);
  if (column.candidates > 1) text += fmt::format(" (one of {})", column.candidates);
  return text;
}

std::string describe_delimiter(char delimiter) {
  constexpr std::array kNames{"commas", "semicolons", "tabs", "spaces"};
  const std::size_t known = std::string_view(",;\t ").find(delimiter);
  return known < kNames.size() ? kNames[known] : quote({&delimiter, 1});
}

}  // namespace

class LogReader::Impl {
 public:
  Impl(const std::filesystem::path& path, LogOptions options)
      : options_(std::move(options)), layout_(find_layout(path, options_)) {}

  std::optional<LogSample> next() {
    std::optional<LogSample> sample = stamps_.next([this] { return read_sample(); });
    if (sample) gaps_.see(*sample);
    return sample;
  }

  std::string describe() const {
    std::string text = describe_column(columns_.time);
    if (columns_.date) text += ", " + describe_column(*columns_.date);
    if (const auto order = timeline_.date_order()) {
      text +=
          fmt::format(", dates as {}", std::array{"dmy", "mdy", "ymd"}[static_cast<int>(*order)]);
    }
    text += fmt::format(
        "; {}, {}; {}; {}; cells split at {}", describe_column(columns_.current),
        direction_.describe(),
        columns_.temperature ? describe_column(*columns_.temperature) : "no temperature",
        columns_.voltage ? describe_column(*columns_.voltage) : "no voltage",
        describe_delimiter(layout_.delimiter));
    if (values_.has_decimal_commas()) text += ", decimal commas";
    const std::string_view format = columns_.format->name;
    return format.empty() ? text : fmt::format("{}; the headings of {}", text, format);
  }

  std::size_t skipped_rows() const { return backward_.rows; }

  std::vector<std::string> warnings() const {
    std::vector<std::string> all;
    const auto warn = [&](std::size_t line, const std::string& text) {
      if (line == 0 || text.empty()) return;
      all.push_back(fmt::format("{}:{}: warning: {}", layout_.path.string(), line, text));
    };
    const auto count = [&](const RowCount& rows, fmt::format_string<std::string> text) {
      warn(rows.first_line, fmt::format(text, counted(rows.rows, "row")));
    };
    const std::size_t header = layout_.header_line;
    warn(layout_.passed_over_line,
         fmt::format("the figures from here to line {} are left out, since the table that begins "
                     "there is the longer",
                     header));
    for (const std::string& text : columns_.warnings) warn(header, text);
    warn(header, assumptions());
    warn(header, direction_.warning());
    count(direction_.unknown_rows(),
          "the state is not known in {} with little charge, and is taken from the row before");
    std::apply(warn, gaps_.warning());
    count(backward_, "skipped {} whose time runs backwards");
    count(empty_, "skipped {} without a current");
    count(stamps_.spread_rows(),
          "the time stamps are coarser than the sampling, so {} that share theirs are spread "
          "evenly up to the next");
    warn(table_.cut_line(), "the last line looks cut short, and is left out");
    warn(table_.line(), cut_cell_);
    return all;
  }

 private:
  std::optional<LogSample> read_sample() {
    while (const CellRow* row = table_.next()) {
      try {
        if (const auto sample = sample_in(*row)) return sample;
      } catch (const FixableError& error) {
        if (!table_.may_be_cut_in(reading_->index)) throw placed(error);
        table_.leave_out_as_cut();
        cut_cell_.clear();
      }
    }
    if (samples_ < 2) {
      throw InputError(table_.where(),
                       fmt::format("a log needs at least two samples; this one has {}{}", samples_,
                                   table_.cut_line() != 0 ? ", and a row cut short" : ""));
    }
    direction_.finish(layout_.path.string());
    if (timeline_.latest() == Duration{}) {
      throw InputError(table_.where(), "no time passes in " + columns_.time.label);
    }
    return std::nullopt;
  }

  InputError placed(FixableError error) const {
    if (reading_->role == Role::kTemperature || reading_->role == Role::kVoltage) {
      error.flags.push_back({name_of(reading_->role) + "-column", {"none"}});
    }
    const bool labelled = contains(error.cause(), {reading_->label});
    return {table_.where(),
            (labelled ? "" : reading_->label + ": ") + with_advice(error.cause(), error.flags)};
  }

  bool is_cut(const Column& column) const { return table_.ending_of(column.index) == Ending::kCut; }

  // Errors from now on are about this column.
  void turn_to(const Column& column) {
    reading_ = &column;
    if (table_.ending_of(column.index) != Ending::kDoubtful) return;
    cut_cell_ = "the last line has no line break, so its " + name_of(column.role) +
                " may be cut short; it is taken as it stands";
  }

  std::optional<LogSample> sample_in(const CellRow& row) {
    if (is_cut(columns_.time) || is_cut(columns_.current) ||
        (columns_.date && is_cut(*columns_.date)) ||
        (direction_.needs_state() && is_cut(*columns_.state))) {
      table_.leave_out_as_cut();
      return std::nullopt;
    }
    if (const std::string_view cell = row[columns_.current.index]; is_gap(cell)) {
      turn_to(columns_.current);
      if (!options_.skip_gaps && !columns_.format->has(kMissesReadings)) {
        throw FixableError(cell.empty() ? "the cell is empty" : quote(cell) + " is not a number",
                           {{"skip-gaps", {"to skip and count such rows"}}});
      }
      empty_.add(table_.line());
      return std::nullopt;
    }
    turn_to(columns_.time);
    const std::optional<Duration> time = timeline_.advance(row);
    if (!time) {
      backward_.add(table_.line());
      return std::nullopt;
    }
    const double figure = value(row, columns_.current);
    if (direction_.needs_state()) turn_to(*columns_.state);
    LogSample sample{
        .time = *time, .amperes = direction_.amperes(figure, row), .line = table_.line()};
    if (figure != 0 && direction_.lacks_state() && table_.may_be_cut_in(columns_.state->index)) {
      throw FixableError("the state is cut short");
    }
    if (has_value(row, columns_.temperature))
      sample.temperature = celsius(value(row, *columns_.temperature));
    if (has_value(row, columns_.voltage)) sample.voltage = volts(value(row, *columns_.voltage));
    direction_.see(sample, row);
    ++samples_;
    return sample;
  }

  double value(const CellRow& row, const Column& column) {
    turn_to(column);
    return values_.read<double>(row[column.index], column);
  }

  bool has_value(const CellRow& row, const std::optional<Column>& column) {
    if (!column || is_gap(row[column->index])) return false;
    if (!is_cut(*column)) return true;
    cut_cell_ = "the last line looks cut short, and its " + name_of(column->role) + " is left out";
    return false;
  }

  // What was taken from a format that the headings only suggest.
  std::string assumptions() const {
    std::string flags;
    for (const auto& column : {std::optional(columns_.time), std::optional(columns_.current),
                               columns_.temperature, columns_.voltage}) {
      if (!column || !column->unit_is_implied) continue;
      flags += fmt::format(" --{}-unit {}", name_of(column->role), column->unit->name);
    }
    if (direction_.assumes_load()) flags += " --discharge-positive";
    if (!columns_.format->has(kCommonHeadings) || flags.empty()) return "";
    return fmt::format(
        "the headings are like those of {}, so the log is read with{}: give that to confirm it{}",
        columns_.format->name, flags,
        direction_.assumes_load() ? ", or --charge-positive if positive current is charge" : "");
  }

  LogOptions options_;
  Layout layout_;
  Columns columns_ = choose_columns(layout_, options_);
  ValueReader values_{layout_, columns_, options_.decimal_mark};
  Timeline timeline_{layout_, columns_, values_, options_};
  Direction direction_{layout_, columns_, options_};
  Table table_ = columns_.rows(layout_);
  SharedStamps stamps_;
  GapFinder gaps_;
  const Column* reading_ = nullptr;
  std::size_t samples_ = 0;
  RowCount backward_, empty_;
  std::string cut_cell_;  // a warning about the last cell of the file
};

LogReader::LogReader(const std::filesystem::path& path, const LogOptions& options)
    : impl_(std::make_unique<Impl>(path, options)) {}

LogReader::LogReader(LogReader&&) noexcept = default;
LogReader& LogReader::operator=(LogReader&&) noexcept = default;
LogReader::~LogReader() = default;

std::optional<LogSample> LogReader::next() {
  return impl_->next();
}

std::string LogReader::describe() const {
  return impl_->describe();
}

std::size_t LogReader::skipped_rows() const {
  return impl_->skipped_rows();
}

std::vector<std::string> LogReader::warnings() const {
  return impl_->warnings();
}

}  // namespace bqemu
