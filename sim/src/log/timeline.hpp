#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "log/columns.hpp"
#include "text/timestamp.hpp"

namespace bqemu::logs {

/// Turns the time cells of successive rows into the time since the first.
class Timeline {
 public:
  /// Reads ahead until the order of day and month is clear. The arguments must outlive this.
  Timeline(const Columns& columns, const LogOptions& options)
      : columns_(columns),
        options_(options),
        date_order_(options.date_order ? options.date_order : find_date_order()) {}

  /// Nothing for a row to skip. Throws InputError, without a location.
  std::optional<Duration> advance(const CellRow& row) {
    const std::string_view text = text_of(row);
    const auto [reading, form] = read(text);
    if (!form_) origin_ = reading;
    if (form_.value_or(form) != form) {
      throw bad_time(text, "is not written like " + quote(latest_text_) + " before it");
    }
    form_ = form;
    const bool new_day = form == Form::kClock && reading - origin_ < to_seconds(latest_) - kDay / 2;
    if (options_.wrap_midnight && new_day) origin_ -= kDay;
    const long double seconds = reading - origin_;
    if (seconds > to_seconds(kLongestRun)) {
      throw fixable(
          "at " + quote(text) + " the log is longer than the limit of " + to_string(kLongestRun),
          {form == Form::kNumber ? time_.unit_flag()
           : date_order_         ? order_flag_
                                 : columns_.other_times});
    }
    const Duration time{std::llrint(std::max(seconds, -1.0L) * 1e9L)};
    if (time < latest_) {
      if (options_.skip_backward_time && ++skipped_in_a_row_ <= kMostSkippedInARow) return {};
      throw backward_error(text, new_day);
    }
    repeats_ = time == latest_ ? repeats_ + 1 : 1;
    if (repeats_ > kMostRowsAtOneTime) {
      throw fixable(fmt::format("more than the limit of {} rows have the time {}",
                                kMostRowsAtOneTime, quote(text)),
                    {columns_.other_times});
    }
    skipped_in_a_row_ = 0;
    latest_text_ = text;
    return latest_ = time;
  }

  Duration latest() const { return latest_; }
  std::optional<DateOrder> date_order() const { return date_order_; }

 private:
  enum class Form { kNumber, kClock, kLocalDate, kZonedDate };
  using enum DateOrder;

  static constexpr long double kDay = 86400;

  // A longer run is no stray: the clock has restarted or leapt, and skipping would lose real data.
  static constexpr std::size_t kMostSkippedInARow = 20;

  // Rows that share a time are held in memory, to be spread out.
  static constexpr std::size_t kMostRowsAtOneTime = 250'000;

  std::string_view text_of(const CellRow& row) {
    const std::optional<Column>& date = columns_[kDate];
    if (!date) return row[time_.index];
    return date_and_time_.assign(row[date->index]).append(" ").append(row[time_.index]);
  }

  // Narrows down the orders in which every date of the log is a real day.
  std::optional<DateOrder> find_date_order() {
    std::vector orders{kDayMonthYear, kMonthDayYear, kYearMonthDay};
    std::optional<WrittenDate> first;
    std::optional<InputError> doubt;  // within one day the order makes no difference
    for (Table table = columns_.rows(); orders.size() > 1 && table.look_ahead();) {
      const std::string_view text = text_of(table.row());
      const std::optional<WrittenDate> date = parse_timestamp(text).value_or(Timestamp{}).date;
      if (!date || date->order) {
        if (!first) return std::nullopt;
        continue;
      }
      const auto impossible = [&](DateOrder order) { return !date->day(order); };
      if (std::ranges::all_of(orders, impossible)) continue;
      std::erase_if(orders, impossible);
      if (!first) first = date;
      if (date == first || doubt) continue;
      const std::string problem = "the order of day and month in " + quote(text) + " is not clear";
      doubt.emplace(table.where(), with_advice(problem, {order_flag_}));
    }
    if (orders.size() > 1 && doubt) throw InputError(*doubt);
    return orders.front();
  }

  // In seconds from any origin.
  std::pair<long double, Form> read(std::string_view text) const {
    const bool plain =
        text.empty() || ShortNumber().parse(text, columns_.decimal_mark.value_or('.'));
    const std::optional<Timestamp> stamp = plain ? std::nullopt : parse_timestamp(text);
    if (!stamp && !plain && (!starts_like_number(text) || contains(text, {":", "/"}))) {
      throw bad_time(text, "is not a number, h:mm:ss or a date and time");
    }
    if (!stamp) return {columns_.read(time_, text), Form::kNumber};
    const long double seconds = stamp->seconds.value_or(0);
    const std::string_view unit = time_.unit != nullptr ? time_.unit->name : "";
    if (stamp->two_part && unit != "min" && unit != "h") {
      throw fixable(quote(text) + " could be h:mm or mm:ss", {{"time-unit", {"h", "min"}}});
    }
    if (!stamp->date)
      return {stamp->two_part && unit == "h" ? seconds * 60 : seconds, Form::kClock};
    // Spreadsheets leave out the time at midnight, but not twice in one day.
    if (!stamp->seconds && text == latest_text_) throw bad_time(text, "has no time of day");
    const auto day =
        stamp->date->day(stamp->date->order.value_or(date_order_.value_or(kDayMonthYear)));
    if (!day) throw fixable(quote(text) + " is not a real date", {order_flag_});
    return {day->time_since_epoch().count() * kDay + seconds,
            stamp->zoned ? Form::kZonedDate : Form::kLocalDate};
  }

  InputError bad_time(std::string_view text, const std::string& problem) const {
    return fixable(quote(text) + " " + problem, {columns_.other_times});
  }

  InputError backward_error(std::string_view text, bool new_day) const {
    std::string problem = "time runs backwards, from " + quote(latest_text_) + " to " + quote(text);
    SuggestedFlag flag{"skip-backward-time", {"to skip and count such rows"}};
    if (options_.skip_backward_time) {
      problem = fmt::format(
          "time has stayed behind {} for more than {} rows, too many to skip; if the "
          "clock restarted or leapt there, split the log",
          quote(latest_text_), kMostSkippedInARow);
      flag = {};
    }
    if (new_day && !options_.wrap_midnight) flag = {"wrap-midnight", {"to start a new day"}};
    return fixable(problem, {flag, columns_.other_times});
  }

  const Columns& columns_;
  const Column& time_ = *columns_[kTime];
  const LogOptions& options_;
  const SuggestedFlag order_flag_{"date-order", {"dmy", "mdy", "ymd"}};
  std::string date_and_time_, latest_text_;
  std::optional<DateOrder> date_order_;  // for dates that do not show their own
  std::optional<Form> form_;
  long double origin_ = 0;
  Duration latest_{};
  std::size_t repeats_ = 0, skipped_in_a_row_ = 0;
};

}  // namespace bqemu::logs
