#include "log/timeline.hpp"

#include <fmt/format.h>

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

// Rows that share a time are held in memory, to be spread out.
constexpr std::size_t kMostRowsAtOneTime = 250'000;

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
    throw column_doubt(
        fmt::format("{} is not written like {} before it", quote(text), quote(latest_text_)));
  }
  long double seconds = reading.seconds - first_->seconds + wrapped_seconds_;
  const bool new_day = reading.form == Form::kClock && seconds < to_seconds(latest_) - kDay / 2;
  if (wrap_midnight_ && new_day) {
    wrapped_seconds_ += kDay;
    seconds += kDay;
  }
  if (seconds > to_seconds(kLongestRun)) {
    const std::string problem = fmt::format("at {} the log is longer than the limit of {}",
                                            quote(text), to_string(kLongestRun));
    if (reading.form == Form::kNumber) throw unit_doubt(column_, problem);
    throw notation_.date_order ? date_doubt(problem) : column_doubt(problem);
  }
  const Duration time{std::llround(std::max(seconds, -1.0L) * 1e9L)};
  if (time < latest_) {
    skip_or_refuse(text, new_day && !wrap_midnight_);
    return std::nullopt;
  }
  repeats_ = time == latest_ ? repeats_ + 1 : 1;
  if (repeats_ > kMostRowsAtOneTime) {
    throw column_doubt(fmt::format("more than the limit of {} rows have the time {}",
                                   kMostRowsAtOneTime, quote(text)));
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
  const auto joins_parts = [](char c) { return c == ':' || c == '/'; };
  if (!text.empty() && (!starts_like_number(text) || std::ranges::any_of(text, joins_parts))) {
    throw column_doubt(fmt::format("{} is not a number, h:mm:ss or a date and time", quote(text)));
  }
  const long double seconds = parse_value(text, column_, notation_.numbers);
  if (std::abs(seconds) > kLargestSeconds) {
    throw unit_doubt(column_, fmt::format("{} is too large for a time", quote(text)));
  }
  return {Form::kNumber, seconds};
}

long double Timeline::read_clock(const Timestamp& stamp, std::string_view text) const {
  const long double seconds = stamp.seconds.value();
  if (!stamp.two_part) return seconds;
  const std::string_view unit = column_.unit != nullptr ? column_.unit->name : "";
  if (unit == "min") return seconds;
  if (unit == "h") return seconds * 60;
  throw Doubt(fmt::format("{} could be h:mm or mm:ss", quote(text)),
              remedies_for("time-unit", {"h", "min"}));
}

long double Timeline::read_date(const Timestamp& stamp, std::string_view text) const {
  const WrittenDate& date = stamp.date.value();
  // Spreadsheets leave out the time at midnight, but not twice in one day.
  if (!stamp.seconds && text == latest_text_) {
    throw column_doubt(fmt::format("{} has no time of day", quote(text)));
  }
  const auto day =
      date.day(date.order.value_or(notation_.date_order.value_or(DateOrder::kDayMonthYear)));
  if (!day) throw date_doubt(fmt::format("{} is not a real date", quote(text)));
  return day->time_since_epoch().count() * kDay + stamp.seconds.value_or(0);
}

void Timeline::skip_or_refuse(std::string_view text, bool may_be_midnight) {
  if (skip_backward_ && ++skipped_in_a_row_ <= kMostSkippedInARow) {
    ++skipped_;
    return;
  }
  Remedies remedies;
  if (may_be_midnight) remedies.push_back({"wrap-midnight", "yes", "to start a new day"});
  if (!skip_backward_) {
    remedies.push_back({"skip-backward-time", "yes", "to skip and count such rows"});
  }
  Doubt doubt = column_doubt(
      skip_backward_
          ? fmt::format("time has stayed behind {} for more than {} rows, too many to skip",
                        quote(latest_text_), kMostSkippedInARow)
          : fmt::format("time runs backwards, from {} to {}", quote(latest_text_), quote(text)),
      remedies);
  if (skip_backward_) doubt.blamed_flag = "skip-backward-time";
  doubt.otherwise = "the clock restarted or leapt, or this is step time; split the log there";
  throw Doubt(doubt);
}

Doubt Timeline::column_doubt(const std::string& problem, Remedies remedies) const {
  remedies.insert(remedies.end(), column_.others.begin(), column_.others.end());
  return {problem, std::move(remedies)};
}

}  // namespace bqemu::logs
