#include <fmt/format.h>

#include <array>
#include <tuple>

#include "bqemu/log.hpp"
#include "log/direction.hpp"
#include "log/gap_finder.hpp"
#include "log/shared_stamps.hpp"
#include "log/timeline.hpp"

namespace bqemu {
namespace {

using namespace logs;

bool is_optional(Role role) {
  return role == kTemperature || role == kVoltage;
}

std::string describe_delimiter(char delimiter) {
  constexpr std::array kNames{"commas", "semicolons", "tabs", "spaces"};
  const std::size_t known = std::string_view(",;\t ").find(delimiter);
  return known < kNames.size() ? kNames[known] : quote({&delimiter, 1});
}

}  // namespace

// Makes samples of the table's rows.
class LogReader::Impl {
 public:
  Impl(const std::filesystem::path& path, LogOptions given)
      : options(std::move(given)), columns(choose_columns(find_layout(path, options), options)) {}

  std::string describe(Role role) const {
    const std::optional<Column>& column = columns[role];
    if (!column) return "no " + name_of(role);
    std::string text = name_of(role) + " from " + column->label;
    if (column->unit != nullptr) text += fmt::format(" in {}", column->unit->name);
    return column->candidates > 1 ? fmt::format("{} (one of {})", text, column->candidates) : text;
  }

  std::optional<LogSample> read_sample() {
    while (table.next()) {
      try {
        if (const auto sample = sample_in(table.row())) return sample;
      } catch (const InputError& error) {
        if (!table.may_be_cut_in(reading->index)) throw placed(error.cause());
        table.leave_out_as_cut();
        cut_cell.clear();
      }
    }
    if (samples < 2) {
      throw InputError(table.where(),
                       fmt::format("a log needs at least two samples; this one has {}{}", samples,
                                   table.cut_line() != 0 ? ", and a row cut short" : ""));
    }
    direction.finish();
    if (timeline.latest() > Duration{}) return std::nullopt;
    throw InputError(table.where(), "no time passes in " + columns[kTime]->label);
  }

  InputError placed(std::string cause) const {
    if (!contains(cause, {reading->label})) cause = reading->label + ": " + cause;
    if (!is_optional(reading->role)) return {table.where(), cause};
    return {table.where(), with_advice(cause, {{name_of(reading->role) + "-column", {"none"}}})};
  }

  // Errors from now on are about this column. A row can do without an optional cell that is cut.
  std::string_view turn_to(Role role) {
    reading = &*columns[role];
    const std::string_view cell = table.row()[reading->index];
    const Ending ending = table.ending_of(reading->index);
    return ending == Ending::kWhole || (is_optional(role) && is_gap(cell)) ? cell
                                                                           : last_cell(ending);
  }

  std::string_view last_cell(Ending ending) {
    const std::string name = name_of(reading->role);
    if (ending == Ending::kDoubtful) {
      cut_cell = "the last line has no line break, so its " + name +
                 " may be cut short; it is taken as it stands";
      return table.row().back();
    }
    if (!is_optional(reading->role)) throw InputError("the cell is cut short");
    cut_cell = "the last line looks cut short, and its " + name + " is left out";
    return {};
  }

  bool has_figure(Role role) { return columns[role] && !is_gap(turn_to(role)); }

  double figure(Role role) {
    return static_cast<double>(columns.read(*columns[role], turn_to(role)));
  }

  std::optional<LogSample> sample_in(const CellRow& row) {
    if (columns[kDate]) turn_to(kDate);
    if (direction.needs_state()) turn_to(kState);
    if (const std::string_view cell = turn_to(kCurrent); is_gap(cell)) {
      if (options.skip_gaps || columns.format.has(kMissesReadings)) return skip(empty);
      throw fixable(cell.empty() ? "the cell is empty" : quote(cell) + " is not a number",
                    {{"skip-gaps", {"to skip and count such rows"}}});
    }
    turn_to(kTime);
    const std::optional<Duration> time = timeline.advance(row);
    if (!time) return skip(backward);
    LogSample sample{*time, direction.amperes(figure(kCurrent), row), {}, {}, table.line()};
    if (sample.amperes != 0 && direction.lacks_state()) {
      turn_to(kState);
      if (table.may_be_cut_in(reading->index)) throw InputError("the cell is cut short");
    }
    if (has_figure(kTemperature)) sample.temperature = celsius(figure(kTemperature));
    if (has_figure(kVoltage)) sample.voltage = volts(figure(kVoltage));
    direction.see(sample, row);
    ++samples;
    return sample;
  }

  std::nullopt_t skip(RowCount& skipped) const {
    skipped.add(table.line());
    return std::nullopt;
  }

  // What was taken from a format that the headings only suggest.
  std::string assumptions() const {
    std::string flags;
    for (const std::optional<Column>& column : columns.by_role) {
      if (!column || !column->unit_is_implied) continue;
      flags += fmt::format(" --{}-unit {}", name_of(column->role), column->unit->name);
    }
    if (direction.assumes_load()) flags += " --discharge-positive";
    if (!columns.format.has(kCommonHeadings) || flags.empty()) return "";
    return fmt::format(
        "the headings are like those of {}, so the log is read with{}: give that to confirm it{}",
        columns.format.name, flags,
        direction.assumes_load() ? ", or --charge-positive if positive current is charge" : "");
  }

  LogOptions options;
  Columns columns;
  const Layout& layout = columns.layout;
  Timeline timeline{columns, options};
  Direction direction{columns, options};
  Table table = columns.rows();
  SharedStamps stamps;
  GapFinder gaps;
  const Column* reading = nullptr;
  std::size_t samples = 0;
  RowCount backward, empty;
  std::string cut_cell;  // a warning about the last cell of the file
};

LogReader::LogReader(const std::filesystem::path& path, const LogOptions& options)
    : impl_(std::make_unique<Impl>(path, options)) {}

LogReader::LogReader(LogReader&&) noexcept = default;
LogReader& LogReader::operator=(LogReader&&) noexcept = default;
LogReader::~LogReader() = default;

std::optional<LogSample> LogReader::next() {
  std::optional<LogSample> sample = impl_->stamps.next([this] { return impl_->read_sample(); });
  if (sample) impl_->gaps.see(*sample);
  return sample;
}

std::string LogReader::describe() const {
  constexpr std::array kOrders{", dates as dmy", ", dates as mdy", ", dates as ymd"};
  const std::optional<DateOrder> order = impl_->timeline.date_order();
  std::string text =
      impl_->describe(kTime) + (impl_->columns[kDate] ? ", " + impl_->describe(kDate) : "");
  if (order) text += kOrders[static_cast<std::size_t>(*order)];
  text += fmt::format("; {}, {}; {}; {}; cells split at {}", impl_->describe(kCurrent),
                      impl_->direction.describe(), impl_->describe(kTemperature),
                      impl_->describe(kVoltage), describe_delimiter(impl_->layout.delimiter));
  if (impl_->columns.decimal_mark == ',') text += ", decimal commas";
  const std::string_view format = impl_->columns.format.name;
  return format.empty() ? text : fmt::format("{}; the headings of {}", text, format);
}

std::size_t LogReader::skipped_rows() const {
  return impl_->backward.rows;
}

std::vector<std::string> LogReader::warnings() const {
  std::vector<std::string> all;
  const auto warn = [&](std::size_t line, const std::string& text) {
    if (line == 0 || text.empty()) return;
    all.push_back(fmt::format("{}:{}: warning: {}", impl_->layout.path.string(), line, text));
  };
  const auto count = [&](const RowCount& rows, fmt::format_string<std::string> text) {
    warn(rows.first_line, fmt::format(text, counted(rows.rows, "row")));
  };
  const std::size_t header = impl_->layout.header_line;
  warn(impl_->layout.passed_over_line,
       "the figures from here to line " + std::to_string(header) +
           " are left out, since the table that begins there is the longer");
  for (const std::string& text : impl_->columns.warnings) warn(header, text);
  warn(header, impl_->assumptions());
  warn(header, impl_->direction.warning());
  count(impl_->direction.unknown_rows,
        "the state is not known in {} with little charge, and is taken from the row before");
  std::apply(warn, impl_->gaps.warning());
  count(impl_->backward, "skipped {} whose time runs backwards");
  count(impl_->empty, "skipped {} without a current");
  count(impl_->stamps.spread_rows,
        "the time stamps are coarser than the sampling, so {} that share theirs are spread "
        "evenly up to the next");
  warn(impl_->table.cut_line(), "the last line looks cut short, and is left out");
  warn(impl_->table.line(), impl_->cut_cell);
  return all;
}

}  // namespace bqemu
