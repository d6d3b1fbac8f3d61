#include <fmt/core.h>

#include <array>

#include "bqemu/log.hpp"
#include "log/notation.hpp"
#include "log/table.hpp"
#include "log/timeline.hpp"
#include "support/text.hpp"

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

// What spreadsheets and data tools write in place of an empty cell.
constexpr std::string_view kNoValue = "na n/a #n/a nan null none - --";

const std::filesystem::path& regular_file(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_other(path, ignored)) {
    throw InputError({path.string()},
                     "a log is read more than once, so it must be a regular file, not a pipe or a "
                     "device: save it first");
  }
  return path;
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
  Impl(const std::filesystem::path& path, const LogOptions& options)
      : table_(regular_file(path), options),
        columns_(table_.columns()),
        notation_(survey(Table(path, options), options)),
        timeline_(columns_.time, notation_, options) {}

  std::optional<LogSample> next() {
    while (const Cells* row = table_.next()) {
      const auto time = in_column(columns_.time, [&] { return timeline_.advance(*row); });
      if (!time) continue;
      LogSample sample{*time, amperes(*row)};
      if (const auto value = optional_value(*row, columns_.temperature, kTemperatureRange)) {
        sample.temperature = celsius(*value);
      }
      if (const auto value = optional_value(*row, columns_.voltage, kVoltageRange)) {
        sample.voltage = volts(*value);
      }
      sample.line = table_.line();
      ++samples_;
      return sample;
    }
    if (samples_ < 2) {
      throw InputError(table_.where(),
                       fmt::format("a log needs at least two samples; this one has {}", samples_));
    }
    if (timeline_.latest() == Duration{}) {
      throw InputError(table_.where(), "no time passes in " + columns_.time.label);
    }
    return std::nullopt;
  }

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
    text += "; cells split at " + describe_delimiter(table_.delimiter());
    return notation_.numbers.decimal_mark == ',' ? text + ", decimal commas" : text;
  }

  std::size_t skipped_rows() const { return timeline_.skipped_rows(); }

 private:
  // Gives an error from `read` its file, line and column.
  template <typename Read>
  auto in_column(const Column& column, const Read& read) const -> decltype(read()) {
    try {
      return read();
    } catch (const InputError& error) {
      const bool labelled = error.cause().find(column.label) != std::string::npos;
      const std::string hint =
          column.role == Role::kTemperature || column.role == Role::kVoltage
              ? fmt::format("; --{}-column none does without it", name_of(column.role))
              : "";
      throw InputError(table_.where(),
                       (labelled ? "" : column.label + ": ") + error.cause() + hint);
    }
  }

  double value(const Cells& row, const Column& column, const Range& range) const {
    return in_column(column, [&] {
      const std::string_view cell = cell_at(row, column.index);
      const long double scaled = parse_value(cell, column, notation_.numbers);
      if (scaled < range.least || scaled > range.most) {
        throw InputError(fmt::format("{} is outside the range of {} to {} {}: check --{}-unit",
                                     quote(cell), range.least, range.most, range.unit,
                                     name_of(column.role)));
      }
      return static_cast<double>(scaled);
    });
  }

  std::optional<double> optional_value(const Cells& row, const std::optional<Column>& column,
                                       const Range& range) const {
    if (!column) return std::nullopt;
    const std::string_view cell = cell_at(row, column->index);
    if (!starts_like_number(cell) && (cell.empty() || is_listed(lower(cell), kNoValue))) return {};
    return value(row, *column, range);
  }

  double amperes(const Cells& row) {
    const double figure = value(row, columns_.current, kCurrentRange);
    if (figure == 0) return 0;
    if (notation_.sign != Sign::kFromState) {
      return notation_.sign == Sign::kChargePositive ? figure : -figure;
    }
    const Column& column = columns_.state.value();
    const std::string_view cell = cell_at(row, column.index);
    const State state = state_of(cell);
    if (state == State::kUnknown) {
      throw InputError(table_.where(),
                       fmt::format("{}: {} does not say whether this current is charge or "
                                   "discharge; --state-column none takes the signs as written",
                                   column.label, quote(cell)));
    }
    // The row on which Maccor stops a test still shows the current of the step it ends.
    if (state != State::kStopped) state_ = state;
    const State reversed = notation_.reverse_charge ? State::kCharge : State::kDischarge;
    return state_ == reversed ? -figure : figure;
  }

  std::string describe_sign() const {
    if (notation_.sign == Sign::kFromState) return "direction from " + columns_.state->label;
    return notation_.sign == Sign::kChargePositive ? "positive is charge" : "positive is discharge";
  }

  Table table_;
  const Columns& columns_;
  Notation notation_;
  Timeline timeline_;
  State state_ = State::kRest;
  std::size_t samples_ = 0;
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

}  // namespace bqemu
