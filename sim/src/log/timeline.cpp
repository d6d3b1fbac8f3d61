#include "log/timeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace bqemu::logs {
namespace {

constexpr long double kDay = 86400;

// A longer run is no stray: the clock has restarted or leapt, and skipping would lose real data.
constexpr std::size_t kMostSkippedInARow = 20;

// Rows that share a time are held in memory, to be spread out.
constexpr std::size_t kMostRowsAtOneTime = 250'000;

// A spreadsheet saves a date and time to the minute.
constexpr Duration kCoarsestStamp = std::chrono::minutes{1};

// A logger that misses a few samples loses little.
constexpr int kStepsInAGap = 10;
constexpr double kLeastShareInGaps = 0.01;

SuggestedFlag date_order_flag() {
  return {"date-order", {"dmy", "mdy", "ymd"}};
}

}  // namespace

Timeline::Timeline(const Layout& layout, const Columns& columns, const ValueReader& values,
                   const LogOptions& options)
    : columns_(columns),
      values_(values),
      options_(options),
      date_order_(options.date_order ? options.date_order : find_date_order(columns.rows(layout))) {
}

std::string_view Timeline::text_of(const CellRow& row) {
  if (!columns_.date) return row[columns_.time.index];
  return date_and_time_.assign(row[columns_.date->index])
      .append(" ")
      .append(row[columns_.time.index]);
}

// Narrows down the orders in which every date of the log is a real day.
std::optional<DateOrder> Timeline::find_date_order(Table table) {
  std::vector orders{DateOrder::kDayMonthYear, DateOrder::kMonthDayYear, DateOrder::kYearMonthDay};
  std::optional<WrittenDate> first;
  std::optional<InputError> doubt;  // within one day the order makes no difference
  for (const CellRow* row = nullptr; orders.size() > 1 && (row = table.look_ahead()) != nullptr;) {
    const std::string_view text = text_of(*row);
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
    doubt.emplace(table.where(),
                  with_advice("the order of day and month in " + quote(text) + " is not clear",
                              {date_order_flag()}));
  }
  if (orders.size() > 1 && doubt) throw InputError(*doubt);
  return orders.front();
}

std::optional<Duration> Timeline::advance(const CellRow& row) {
  const std::string_view text = text_of(row);
  Form form = Form::kNumber;
  const long double reading = ShortNumber().parse(text, '.')
                                  ? values_.read<long double>(text, columns_.time)
                                  : read(text, form);
  if (!form_) origin_ = reading;
  if (form_.value_or(form) != form) {
    throw FixableError(
        fmt::format("{} is not written like {} before it", quote(text), quote(latest_text_)),
        {columns_.other_times});
  }
  form_ = form;
  const bool new_day = form == Form::kClock && reading - origin_ < to_seconds(latest_) - kDay / 2;
  if (options_.wrap_midnight && new_day) origin_ -= kDay;
  const long double seconds = reading - origin_;
  if (seconds > to_seconds(kLongestRun)) {
    throw FixableError(fmt::format("at {} the log is longer than the limit of {}", quote(text),
                                   to_string(kLongestRun)),
                       {form == Form::kNumber ? columns_.time.unit_flag()
                        : date_order_         ? date_order_flag()
                                              : columns_.other_times});
  }
  const Duration time{std::llrint(std::max(seconds, -1.0L) * 1e9L)};
  if (time < latest_) {
    if (options_.skip_backward_time && ++skipped_in_a_row_ <= kMostSkippedInARow)
      return std::nullopt;
    throw backward_error(text, new_day);
  }
  repeats_ = time == latest_ ? repeats_ + 1 : 1;
  if (repeats_ > kMostRowsAtOneTime) {
    throw FixableError(fmt::format("more than the limit of {} rows have the time {}",
                                   kMostRowsAtOneTime, quote(text)),
                       {columns_.other_times});
  }
  skipped_in_a_row_ = 0;
  latest_text_ = text;
  return latest_ = time;
}

long double Timeline::read(std::string_view text, Form& form) const {
  const std::optional<Timestamp> parsed = parse_timestamp(text);
  if (!parsed && !text.empty() && (!starts_like_number(text) || contains(text, {":", "/"}))) {
    throw FixableError(quote(text) + " is not a number, h:mm:ss or a date and time",
                       {columns_.other_times});
  }
  if (!parsed) return values_.read<long double>(text, columns_.time);
  const Timestamp& stamp = *parsed;
  form = !stamp.date ? Form::kClock : stamp.zoned ? Form::kZonedDate : Form::kLocalDate;
  const long double seconds = stamp.seconds.value_or(0);
  if (stamp.two_part) {
    const std::string_view unit = columns_.time.unit != nullptr ? columns_.time.unit->name : "";
    if (unit == "min" || unit == "h") return unit == "h" ? seconds * 60 : seconds;
    throw FixableError(quote(text) + " could be h:mm or mm:ss", {{"time-unit", {"h", "min"}}});
  }
  if (!stamp.date) return seconds;
  // Spreadsheets leave out the time at midnight, but not twice in one day.
  if (!stamp.seconds && text == latest_text_) {
    throw FixableError(quote(text) + " has no time of day", {columns_.other_times});
  }
  const auto day =
      stamp.date->day(stamp.date->order.value_or(date_order_.value_or(DateOrder::kDayMonthYear)));
  if (!day) throw FixableError(quote(text) + " is not a real date", {date_order_flag()});
  return day->time_since_epoch().count() * kDay + seconds;
}

FixableError Timeline::backward_error(std::string_view text, bool new_day) const {
  FixableError error(
      options_.skip_backward_time
          ? fmt::format("time has stayed behind {} for more than {} rows, too many to skip; if the "
                        "clock restarted or leapt there, split the log",
                        quote(latest_text_), kMostSkippedInARow)
          : fmt::format("time runs backwards, from {} to {}", quote(latest_text_), quote(text)));
  if (new_day && !options_.wrap_midnight) {
    error.flags.push_back({"wrap-midnight", {"to start a new day"}});
  } else if (!options_.skip_backward_time) {
    error.flags.push_back({"skip-backward-time", {"to skip and count such rows"}});
  }
  error.flags.push_back(columns_.other_times);
  return error;
}

void SharedStamps::spread() {
  const auto rows = static_cast<Duration::rep>(run_.size());
  Duration span = following_.empty() ? Duration::max() : following_[0].time - run_[0].time;
  // Before a pause or the end of the log, the rows keep the pace of those before them.
  if (span > kCoarsestStamp) span = std::min(spacing_ * rows, kCoarsestStamp);
  if (span == Duration{}) return;
  spacing_ = span / rows;
  Duration::rep row = 0;
  for (LogSample& sample : run_) sample.time += span * row++ / rows;
  spread_rows_.add(run_[0].line, run_.size());
}

void GapFinder::see(const LogSample& sample) {
  const Duration length = sample.time - std::exchange(time_, sample.time);
  const double amperes =
      std::abs(sample.amperes) + std::abs(std::exchange(amperes_, sample.amperes));
  if (length > Duration{})
    add({length, amperes * static_cast<double>(length.count()), sample.line});
}

void GapFinder::add(const Step& step) {
  charge_ += step.charge;
  recent_[steps_++ % recent_.size()] = step;
  const Step& middle = recent_[(steps_ + recent_.size() / 2) % recent_.size()];
  for (const Step& other : recent_) {
    if (&other != &middle && other.length * kStepsInAGap >= middle.length) return;
  }
  ++gaps_;
  charge_in_gaps_ += middle.charge;
  if (middle.charge > largest_.charge) largest_ = middle;
}

std::pair<std::size_t, std::string> GapFinder::warning() const {
  GapFinder all = *this;  // with the last steps judged too
  for (std::size_t i = 0; i < recent_.size() / 2; ++i) all.add({});
  if (steps_ < recent_.size() || all.charge_in_gaps_ <= kLeastShareInGaps * charge_) return {};
  return {all.largest_.line,
          fmt::format("a gap of {} ends here, and a straight line bridges it; {:.0f} % of the "
                      "log's charge is in {}: "
                      "if no current flowed there, add a row with 0 at each end",
                      to_string(all.largest_.length), 100 * all.charge_in_gaps_ / charge_,
                      counted(all.gaps_, "such gap"))};
}

}  // namespace bqemu::logs
