#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "bqemu/log.hpp"
#include "log/values.hpp"
#include "text/timestamp.hpp"

namespace bqemu::logs {

/// Turns the time cells of successive rows into the time since the first.
class Timeline {
 public:
  Timeline(Column column, Notation notation, const LogOptions& options);

  /// Nothing for a row to skip. Throws Doubt without a location.
  std::optional<Duration> advance(const Cells& row);

  Duration latest() const { return latest_; }
  std::size_t skipped_rows() const { return skipped_; }

 private:
  enum class Form { kNumber, kClock, kLocalDate, kZonedDate };
  struct Reading {
    Form form;
    long double seconds;
  };

  Reading read(std::string_view text) const;
  long double read_clock(const Timestamp& stamp, std::string_view text) const;
  long double read_date(const Timestamp& stamp, std::string_view text) const;
  void skip_or_refuse(std::string_view text, bool may_be_midnight);
  Doubt column_doubt(const std::string& problem, Remedies remedies = {}) const;

  Column column_;
  Notation notation_;
  bool skip_backward_;
  bool wrap_midnight_;

  std::optional<Reading> first_;
  Duration latest_{};
  std::string latest_text_;
  long double wrapped_seconds_ = 0;
  std::size_t repeats_ = 0;  // of `latest_`
  std::size_t skipped_ = 0;
  std::size_t skipped_in_a_row_ = 0;
};

}  // namespace bqemu::logs
