#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "bqemu/units.hpp"

namespace bqemu {

struct LogSample {
  Duration time{};     ///< From the first sample. It may repeat, but never decreases.
  double amperes = 0;  ///< Positive is charge.
  std::optional<Temperature> temperature;  ///< Absent without a column, or where its cell is empty.
  std::optional<Voltage> voltage;          ///< Likewise.
  std::size_t line = 0;
};

/// Overrides for one column. An empty string leaves the choice to the reader.
struct LogColumn {
  std::string name;  ///< A heading, a position from 1, or "none" to do without the column.
  std::string unit;
};

/// The reader works out from the file whatever is left unset. docs/guide/logs.md has the rules.
struct LogOptions {
  bool discharge_positive = false;
  bool skip_backward_time = false;  ///< Skip and count such rows instead of refusing the log.
  bool wrap_midnight = false;       ///< A clock that falls back by over 12 h has begun a new day.

  LogColumn time;
  LogColumn current;
  LogColumn temperature;
  LogColumn voltage;
  std::string date_column;   ///< The day, where the time column has only the time of day.
  std::string state_column;  ///< Charge or discharge, where the current has no sign.

  std::optional<char> delimiter;  ///< ' ' stands for any run of spaces and tabs.
  std::optional<char> decimal_mark;
  std::optional<DateOrder> date_order;

  bool charge_positive = false;  ///< Even where the headings are those of a power profiler.
  bool skip_gaps = false;        ///< Skip and count rows that have no current.
};

/// Does what the flag `--NAME VALUE` does. A switch, such as discharge-positive, takes "yes" or
/// "no". Throws InputError, without a location, for an unknown name or a value that does not fit.
void set_log_option(LogOptions& options, std::string_view name, std::string_view value);

std::vector<std::string> log_option_names();

/// Streams the samples of a battery log. Whatever it cannot read for certain throws InputError
/// with the file, the line, the cause and the flags that may settle it.
class LogReader {
 public:
  LogReader(const std::filesystem::path& path, const LogOptions& options);
  LogReader(LogReader&&) noexcept;
  LogReader& operator=(LogReader&&) noexcept;
  ~LogReader();

  /// Nothing at the end of the log, which by then has given at least two samples.
  std::optional<LogSample> next();

  /// The columns, units and notation it chose, in one line.
  std::string describe() const;

  /// The rows that `skip_backward_time` has left out so far.
  std::size_t skipped_rows() const;

  /// What it passed over or assumed, each as "file:line: warning: ...". Complete at the end.
  std::vector<std::string> warnings() const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace bqemu
