#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace bqemu::capture {

/// Gives each row of a CSV capture its time, from a time column or by counting samples.
class CsvClock {
 public:
  /// Whether a column with this heading holds times or sample numbers.
  static bool is_heading(std::string_view heading);

  /// `heading` is empty when there is no time column. Throws InputError if a rate is lacking.
  CsvClock(std::string_view heading, std::optional<long double> sample_hz, bool from_sigrok);

  /// For a column of sample numbers, of which 0 is at `start_s`.
  CsvClock(long double start_s, long double step_s);

  bool has_column() const { return has_column_; }

  /// The next row's time in nanoseconds. Throws InputError for a cell that is no time.
  long double next(std::string_view cell);

 private:
  long double read_cell(std::string_view cell);
  void calibrate(long double first);

  bool has_column_;
  std::optional<long double> sigrok_period_ns_;
  long double unit_ns_ = 0, origin_ = 0;
  std::optional<long double> first_day_;  // of date-times, in seconds
  std::size_t rows_ = 0;
};

}  // namespace bqemu::capture
