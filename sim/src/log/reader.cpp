#include <fmt/format.h>

#include <array>
#include <limits>

#include "bqemu/log.hpp"
#include "log/direction.hpp"
#include "log/shared_stamps.hpp"
#include "log/table.hpp"
#include "log/timeline.hpp"
#include "log/values.hpp"
#include "text/text.hpp"

namespace bqemu {
namespace {

using namespace logs;

// Past these a figure is a wrong unit or a broken sensor, not a battery.
struct Range {
  int least;
  int most;
  std::string_view unit;
};
constexpr Range kCurrentRange{-10'000, 10'000, "A"};
constexpr Range kTemperatureRange{-100, 200, "C"};
constexpr Range kVoltageRange{-1000, 1000, "V"};

Layout layout_of(const std::filesystem::path& path, const LogOptions& options,
                 std::size_t last_line) {
  std::error_code ignored;
  if (std::filesystem::is_other(path, ignored)) {
    throw InputError({path.string()},
                     "a log is read more than once, so it must be a regular file, not a pipe or a "
                     "device: save it first");
  }
  Layout layout = find_layout(path, options);
  layout.last_line = last_line;
  return layout;
}

std::string describe_column(const Column& column) {
  std::string text = fmt::format("{} from {}", name_of(column.role), column.label);
  if (column.unit != nullptr) text += fmt::format(" in {}", column.unit->name);
  if (column.candidates > 1) text += fmt::format(" (one of {})", column.candidates);
  return text;
}

std::string describe_delimiter(char delimiter) {
  switch (delimiter) {
    case ',': return "commas";
    case ';': return "semicolons";
    case '\t': return "tabs";
    case ' ': return "spaces";
    default: return quote({&delimiter, 1});
  }
}

}  // namespace

class LogReader::Impl {
 public:
  Impl(const std::filesystem::path& path, const LogOptions& options,
       std::size_t last_line = std::numeric_limits<std::size_t>::max())
      : options_(options),
        layout_(layout_of(path, options, last_line)),
        columns_(choose_columns(layout_, options)),
        notation_(find_notation(layout_, columns_, options)),
        table_(layout_, columns_.time.index, columns_.current.index),
        timeline_(columns_.time, notation_, options),
        stamps_([this] { return read_sample(); }) {}

  static InputError refusal(const Doubt& doubt, const std::filesystem::path& path,
                            const LogOptions& options) {
    return advise(doubt, options, [&](const LogOptions& tried, std::size_t last_line) {
      Impl reader(path, tried, last_line);
      while (reader.next()) continue;
    });
  }

  InputError refusal(const Doubt& doubt) const { return refusal(doubt, layout_.path, options_); }

  std::optional<LogSample> next() { return stamps_.next(); }

  std::string describe() const {
    std::string text = describe_column(columns_.time);
    if (notation_.date) text += ", " + describe_column(*notation_.date);
    if (notation_.date_order) {
      constexpr std::array kOrders{"dmy", "mdy", "ymd"};
      text += fmt::format(", dates as {}", kOrders[static_cast<int>(*notation_.date_order)]);
    }
    text += fmt::format("; {}, {}", describe_column(columns_.current), describe_sign());
    text +=
        columns_.temperature ? "; " + describe_column(*columns_.temperature) : "; no temperature";
    text += columns_.voltage ? "; " + describe_column(*columns_.voltage) : "; no voltage";
    text += "; cells split at " + describe_delimiter(layout_.delimiter);
    if (notation_.numbers.decimal_mark == ',') text += ", decimal commas";
    const std::string_view format = columns_.format->name;
    return format.empty() ? text : fmt::format("{}; the headings of {}", text, format);
  }

  std::size_t skipped_rows() const { return timeline_.skipped_rows(); }

  std::vector<std::string> warnings() const {
    std::vector<std::string> all;
    const auto warn = [&](std::size_t line, const std::string& text) {
      if (line != 0)
        all.push_back(fmt::format("{}:{}: warning: {}", layout_.path.string(), line, text));
    };
    const std::size_t header = layout_.header.line;
    warn(layout_.passed_over_line,
         fmt::format("the figures from here to line {} are left out, since the table that begins "
                     "there is the longer",
                     header));
    for (const std::string& text : columns_.warnings) warn(header, text);
    if (const auto text = assumptions()) warn(header, *text);
    if (const auto text = doubt_about_sign()) warn(header, *text);
    warn(first_backward_line_,
         fmt::format("skipped {} whose time runs backwards", counted(skipped_rows(), "row")));
    warn(first_gap_line_, fmt::format("skipped {} without a current", counted(gaps_, "row")));
    warn(stamps_.first_spread_line(),
         fmt::format("the time stamps are coarser than the sampling, so {} that share theirs are "
                     "spread evenly up to the next",
                     counted(stamps_.spread_rows(), "row")));
    warn(table_.cut_line(), "the last line looks cut short, and is left out");
    if (!cut_cell_.empty()) warn(table_.line(), cut_cell_);
    return all;
  }

 private:
  std::optional<LogSample> read_sample() {
    while (const Cells* row = table_.next()) {
      try {
        if (const auto sample = sample_in(*row)) return sample;
      } catch (const Doubt&) {
        if (!table_.may_be_cut_in(column_being_read_)) throw;
        table_.leave_out_as_cut();
        cut_cell_.clear();
      }
    }
    if (samples_ < 2) {
      throw InputError(table_.where(),
                       fmt::format("a log needs at least two samples; this one has {}{}", samples_,
                                   table_.cut_line() != 0 ? ", and a row cut short" : ""));
    }
    if (timeline_.latest() == Duration{}) {
      throw InputError(table_.where(), "no time passes in " + columns_.time.label);
    }
    return std::nullopt;
  }

  bool is_cut(const Column& column) const { return table_.ending_of(column.index) == Ending::kCut; }

  std::optional<LogSample> sample_in(const Cells& row) {
    const bool needs_state = notation_.sign == Sign::kFromState;
    if (is_cut(columns_.time) || is_cut(columns_.current) ||
        (notation_.date && is_cut(*notation_.date)) || (needs_state && is_cut(*columns_.state))) {
      table_.leave_out_as_cut();
      return std::nullopt;
    }
    if (is_gap(cell_at(row, columns_.current.index))) {
      in_column(columns_.current, [&] { skip_gap(row); });
      return std::nullopt;
    }
    const auto time = in_column(columns_.time, [&] { return timeline_.advance(row); });
    if (!time) {
      if (first_backward_line_ == 0) first_backward_line_ = table_.line();
      return std::nullopt;
    }
    LogSample sample{*time, amperes(row)};
    if (const auto value = optional_value(row, columns_.temperature, kTemperatureRange)) {
      sample.temperature = celsius(*value);
    }
    if (const auto value = optional_value(row, columns_.voltage, kVoltageRange)) {
      sample.voltage = volts(*value);
    }
    sample.line = table_.line();
    direction_.see(sample);
    ++samples_;
    return sample;
  }

  void skip_gap(const Cells& row) {
    if (!options_.skip_gaps && !columns_.format->has_gaps) {
      const std::string_view cell = cell_at(row, columns_.current.index);
      throw Doubt(cell.empty() ? "the cell is empty" : quote(cell) + " is not a number",
                  {{"skip-gaps", "yes", "to skip and count such rows"}});
    }
    if (gaps_++ == 0) first_gap_line_ = table_.line();
  }

  // Gives a doubt from `read` its file, line and column.
  template <typename Read>
  auto in_column(const Column& column, const Read& read) -> decltype(read()) {
    column_being_read_ = column.index;
    if (table_.ending_of(column.index) == Ending::kDoubtful) {
      cut_cell_ = fmt::format(
          "the last line has no line break, so its {} may be cut short; it is taken as it stands",
          name_of(column.role));
    }
    try {
      return read();
    } catch (const Doubt& doubt) {
      const bool labelled = doubt.cause().find(column.label) != std::string::npos;
      Doubt placed = doubt.at(table_.where(), labelled ? "" : column.label + ": ");
      if (column.role == Role::kTemperature || column.role == Role::kVoltage) {
        placed.remedies.push_back(without_column(column.role));
      }
      throw Doubt(placed);
    }
  }

  double value(const Cells& row, const Column& column, const Range& range) {
    return in_column(column, [&] {
      const std::string_view cell = cell_at(row, column.index);
      const long double scaled = parse_value(cell, column, notation_.numbers);
      if (scaled < range.least || scaled > range.most) {
        throw unit_doubt(column, fmt::format("{} is outside the range of {} to {} {}, unless its "
                                             "unit is another",
                                             quote(cell), range.least, range.most, range.unit));
      }
      return static_cast<double>(scaled);
    });
  }

  std::optional<double> optional_value(const Cells& row, const std::optional<Column>& column,
                                       const Range& range) {
    if (!column || is_gap(cell_at(row, column->index))) return std::nullopt;
    if (!is_cut(*column)) return value(row, *column, range);
    cut_cell_ =
        fmt::format("the last line looks cut short, and its {} is left out", name_of(column->role));
    return std::nullopt;
  }

  double amperes(const Cells& row) {
    const double figure = value(row, columns_.current, kCurrentRange);
    if (figure == 0) return 0;
    if (notation_.sign != Sign::kFromState) {
      return notation_.sign == Sign::kChargePositive ? figure : -figure;
    }
    const Column& column = columns_.state.value();
    const std::string_view cell = cell_at(row, column.index);
    const State state = in_column(column, [&] {
      if (const State known = state_of(cell); known != State::kUnknown) return known;
      throw Doubt(quote(cell) + " does not say whether this current is charge or discharge",
                  {{"state-column", "none", "to take the signs as written"}});
    });
    // The row on which Maccor stops a test still shows the current of the step it ends.
    if (state != State::kStopped) state_ = state;
    const State reversed = notation_.reverse_charge ? State::kCharge : State::kDischarge;
    return state_ == reversed ? -figure : figure;
  }

  std::string describe_sign() const {
    if (notation_.sign == Sign::kFromState) return "direction from " + columns_.state->label;
    return notation_.sign == Sign::kChargePositive ? "positive is charge" : "positive is discharge";
  }

  std::optional<std::string> doubt_about_sign() const {
    if (!notation_.sign_is_assumed) return std::nullopt;
    if (!notation_.state_is_obscure || notation_.sign != Sign::kChargePositive) {
      return direction_.warning(columns_);
    }
    return fmt::format(
        "no current is negative and the words in {} are not understood, so it all counts as "
        "charge: give --charge-positive if it is, or write C and D there",
        columns_.state->label);
  }

  // What was taken from a format that the headings only suggest.
  std::optional<std::string> assumptions() const {
    if (columns_.format->certain) return std::nullopt;
    std::string flags;
    for (const auto& column : {std::optional(columns_.time), std::optional(columns_.current),
                               columns_.temperature, columns_.voltage}) {
      if (!column || !column->unit_is_implied) continue;
      flags += fmt::format(" --{}-unit {}", name_of(column->role), column->unit->name);
    }
    const bool reversed = notation_.sign_is_assumed && notation_.sign == Sign::kDischargePositive;
    if (reversed) flags += " --discharge-positive";
    if (flags.empty()) return std::nullopt;
    return fmt::format(
        "the headings are like those of {}, so the log is read with{}: give that to "
        "confirm it{}",
        columns_.format->name, flags,
        reversed ? ", or --charge-positive if positive current is charge" : "");
  }

  LogOptions options_;
  Layout layout_;
  Columns columns_;
  Notation notation_;
  Table table_;
  Timeline timeline_;
  SharedStamps stamps_;
  DirectionCheck direction_;
  State state_ = State::kRest;
  std::size_t samples_ = 0, gaps_ = 0;
  std::size_t first_backward_line_ = 0, first_gap_line_ = 0;
  std::size_t column_being_read_ = 0;
  std::string cut_cell_;  // a warning about the last cell of the file
};

LogReader::LogReader(const std::filesystem::path& path, const LogOptions& options) {
  try {
    impl_ = std::make_unique<Impl>(path, options);
  } catch (const Doubt& doubt) {
    throw Impl::refusal(doubt, path, options);
  }
}

LogReader::LogReader(LogReader&&) noexcept = default;
LogReader& LogReader::operator=(LogReader&&) noexcept = default;
LogReader::~LogReader() = default;

std::optional<LogSample> LogReader::next() {
  try {
    return impl_->next();
  } catch (const Doubt& doubt) {
    throw impl_->refusal(doubt);
  }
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
