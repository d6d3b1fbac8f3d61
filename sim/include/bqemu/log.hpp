#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "bqemu/units.hpp"

namespace bqemu {

struct LogSample {
  Duration time{};     ///< From the first sample. It may repeat, but never decreases.
  double amperes = 0;  ///< Positive is charge.
  std::optional<Temperature> temperature;
  std::optional<Voltage> voltage;
  std::size_t line = 0;
};

struct LogOptions {
  bool discharge_positive = false;
  bool skip_backward_time = false;  ///< Skip and count such rows instead of refusing the log.
};

/// Streams the samples of a battery log. Whatever it cannot read for certain throws InputError
/// with the file, the line and the cause.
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

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace bqemu
