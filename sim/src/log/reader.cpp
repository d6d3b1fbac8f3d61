#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <vector>

#include "bqemu/log.hpp"
#include "line_reader.hpp"
#include "text.hpp"

namespace bqemu {
namespace {

std::vector<std::string> split_cells(std::string_view line) {
  std::vector<std::string> cells;
  for (std::size_t start = 0; start <= line.size();) {
    const std::size_t end = std::min(line.find(',', start), line.size());
    cells.emplace_back(trim(line.substr(start, end - start)));
    start = end + 1;
  }
  return cells;
}

const std::filesystem::path& regular_file(const std::filesystem::path& path) {
  std::error_code ignored;
  if (std::filesystem::is_other(path, ignored)) {
    throw InputError({path.string()}, "a log is read twice, so it must be a regular file");
  }
  return path;
}

}  // namespace

class LogReader::Impl {
 public:
  Impl(const std::filesystem::path& path, const LogOptions& options)
      : lines_(regular_file(path)), options_(options) {
    header_ = split_cells(lines_.next().value_or(""));
    time_ = column("test_time_second", "Test Time / s");
    current_ = column("current_ampere", "Current / A");
    voltage_ = column("voltage_volt", "Voltage / V");
  }

  std::optional<LogSample> next() {
    while (const auto line = lines_.next()) {
      const auto cells = split_cells(*line);
      if (cells.size() != header_.size()) refuse("the row does not match the header");
      const double seconds = number(cells[time_], 1e10);
      if (samples_ == 0) first_ = last_ = seconds;
      if (seconds < last_) {
        if (!options_.skip_backward_time) refuse("time runs backwards: see --skip-backward-time");
        ++skipped_;
        continue;
      }
      if (seconds - first_ > to_seconds(kLongestRun)) {
        refuse("the log is longer than the limit of " + to_string(kLongestRun));
      }
      last_ = seconds;
      ++samples_;
      return LogSample{Duration{std::llround((seconds - first_) * 1e9)},
                       number(cells[current_], 1e4) * (options_.discharge_positive ? -1 : 1),
                       std::nullopt, volts(number(cells[voltage_], 1e3)), lines_.line()};
    }
    if (samples_ < 2) refuse("a log needs at least two samples");
    return std::nullopt;
  }

  std::string describe() const {
    return fmt::format("time {}, current {}, voltage {}", quote(header_[time_]),
                       quote(header_[current_]), quote(header_[voltage_]));
  }

  std::size_t skipped_rows() const { return skipped_; }

 private:
  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError(lines_.where(), cause);
  }

  std::size_t column(std::string_view name, std::string_view label) const {
    for (std::size_t i = 0; i < header_.size(); ++i) {
      if (header_[i] == name || header_[i] == label) return i;
    }
    refuse("no column is named " + quote(name));
  }

  double number(std::string_view cell, double largest) const {
    double value = 0;
    const auto [end, error] = std::from_chars(cell.begin(), cell.end(), value);
    if (error != std::errc{} || end != cell.end() || !(std::abs(value) <= largest)) {
      refuse(fmt::format("{} is not a number of size {} or less", quote(cell), largest));
    }
    return value;
  }

  LineReader lines_;
  LogOptions options_;
  std::vector<std::string> header_;
  std::size_t time_ = 0, current_ = 0, voltage_ = 0;
  std::size_t samples_ = 0, skipped_ = 0;
  double first_ = 0, last_ = 0;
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
