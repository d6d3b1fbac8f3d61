#include "log/timeline.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace bqemu::logs {
namespace {

constexpr long double kDay = 86400;

// Far past any date, yet small enough that a second still counts.
constexpr long double kLargestSeconds = 1e12;

// A longer run is no stray: the clock has restarted or leapt, and skipping would lose real data.
constexpr std::size_t kMostSkippedInARow = 20;

}  // namespace

Timeline::Timeline(Column column, Notation notation, const LogOptions& options)
    : column_(std::move(column)),
      notation_(std::move(notation)),
      skip_backward_(options.skip_backward_time),
      wrap_midnight_(options.wrap_midnight) {}

std::optional<Duration> Timeline::advance(const Cells& row) {
  std::string text = time_text(row, column_, notation_.date);
  const Reading reading = read(text);
  if (!first_) first_ = reading;
  if (reading.form != first_->form) {
    throw InputError(
        fmt::format("{} is not written like {} before it", quote(text), quote(latest_text_)));
  }
  long double seconds = reading.seconds - first_->seconds + wrapped_seconds_;
  if (wrap_midnight_ && reading.form == Form::kClock && seconds < to_seconds(latest_) - kDay / 2) {
    wrapped_seconds_ += kDay;
    seconds += kDay;
  }
  if (seconds > to_seconds(kLongestRun)) {
    throw InputError(fmt::format("at {} the log is longer than the limit of {}", quote(text),
                                 to_string(kLongestRun)));
  }
  const Duration time{std::llround(std::max(seconds, -1.0L) * 1e9L)};
  if (time < latest_) {
    skip_or_refuse(text, reading.form);
    return std::nullopt;
  }
  skipped_in_a_row_ = 0;
  latest_text_ = std::move(text);
  return latest_ = time;
}

Timeline::Reading Timeline::read(std::string_view text) const {
  if (const auto stamp = parse_timestamp(text)) {
    if (!stamp->date) return {Form::kClock, read_clock(*stamp, text)};
    return {stamp->zoned ? Form::kZonedDate : Form::kLocalDate, read_date(*stamp, text)};
  }
  if (!text.empty() && (!starts_like_number(text) || text.find_first_of(":/") != text.npos)) {
    throw InputError(fmt::format("{} is not a number, h:mm:ss or a date and time", quote(text)));
  }
  const long double seconds = parse_value(text, column_, notation_.numbers);
  if (std::abs(seconds) > kLargestSeconds) {
    throw InputError(fmt::format("{} is too large for a time: check --time-unit", quote(text)));
  }
  return {Form::kNumber, seconds};
}

long double Timeline::read_clock(const Timestamp& stamp, std::string_view text) const {
  const long double seconds = stamp.seconds.value();
  if (!stamp.two_part) return seconds;
  const std::string_view unit = column_.unit != nullptr ? column_.unit->name : "";
  if (unit == "min") return seconds;
  if (unit == "h") return seconds * 60;
  throw InputError(
      fmt::format("{} could be h:mm or mm:ss: give --time-unit h or min", quote(text)));
}

long double Timeline::read_date(const Timestamp& stamp, std::string_view text) const {
  const WrittenDate& date = stamp.date.value();
  // Spreadsheets leave out the time at midnight, but not twice in one day.
  if (!stamp.seconds && text == latest_text_) {
    throw InputError(
        fmt::format("{} has no time of day: give --time-column the column that has", quote(text)));
  }
  const auto day =
      date.day(date.order.value_or(notation_.date_order.value_or(DateOrder::kDayMonthYear)));
  if (!day) throw InputError(fmt::format("{} is not a real date: check --date-order", quote(text)));
  return day->time_since_epoch().count() * kDay + stamp.seconds.value_or(0);
}

void Timeline::skip_or_refuse(std::string_view text, Form form) {
  if (skip_backward_ && ++skipped_in_a_row_ <= kMostSkippedInARow) {
    ++skipped_;
    return;
  }
  if (skip_backward_) {
    throw InputError(fmt::format(
        "time has stayed behind {} for more than {} rows, too many to skip: the clock restarted or "
        "leapt, or this is step time (--time-column)",
        quote(latest_text_), kMostSkippedInARow));
  }
  const bool may_be_midnight = form == Form::kClock && !wrap_midnight_;
  throw InputError(fmt::format(
      "time runs backwards, from {} to {}: --skip-backward-time skips and counts such rows{}",
      quote(latest_text_), quote(text),
      may_be_midnight ? "; --wrap-midnight starts a new day" : ""));
}

}  // namespace bqemu::logs
