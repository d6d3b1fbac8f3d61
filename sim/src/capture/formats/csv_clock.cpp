#include "capture/formats/csv_clock.hpp"

#include <cmath>

#include "bqemu/error.hpp"
#include "bqemu/units.hpp"
#include "text/cells.hpp"
#include "text/number.hpp"
#include "text/text.hpp"
#include "text/timestamp.hpp"
#include "text/unit_table.hpp"

namespace bqemu::capture {
namespace {

constexpr long double kSecondNs = 1e9L;

bool counts_samples(std::string_view heading) {
  return key_of(heading).starts_with("sample");
}

// sigrok counts in the largest unit that is no longer than a sample.
long double sigrok_unit_ns(long double period_ns) {
  long double unit = kSecondNs;
  while (unit > period_ns * 1.000001L) unit /= 1000;
  return unit;
}

}  // namespace

bool CsvClock::is_heading(std::string_view heading) {
  const auto [words, unit] = split_heading(Dimension::kTime, heading);
  // A lone D or H is a channel, not days or hours.
  if (words.empty()) return unit != nullptr && unit->scale <= 1;
  return is_listed(words[0], "t time timestamp") || counts_samples(heading) ||
         (words[0] == "x" && unit != nullptr);
}

CsvClock::CsvClock(std::string_view heading, std::optional<long double> sample_hz, bool from_sigrok)
    : has_column_(!heading.empty()) {
  const auto [words, named] = split_heading(Dimension::kTime, heading);
  const auto unit = named != nullptr ? std::optional(named->scale * kSecondNs) : std::nullopt;
  if (!has_column_ || (counts_samples(heading) && !unit)) {
    if (!sample_hz) {
      throw InputError("the file has no time column and no sample rate: give --sample-rate");
    }
    unit_ns_ = kSecondNs / *sample_hz;
  } else if (from_sigrok && sample_hz) {
    sigrok_period_ns_ = kSecondNs / *sample_hz;
    unit_ns_ = unit.value_or(sigrok_unit_ns(*sigrok_period_ns_));
  } else if (unit || words.size() == 1 || words.back() == "stamp") {
    unit_ns_ = unit.value_or(kSecondNs);
  } else {
    throw InputError("the unit of " + quote(heading) + " is not " +
                     list_choices(unit_names(Dimension::kTime)));
  }
}

CsvClock::CsvClock(long double start_s, long double step_s)
    : has_column_(true), unit_ns_(step_s * kSecondNs), origin_(-start_s / step_s) {}

long double CsvClock::next(std::string_view cell) {
  const long double value = has_column_ ? read_cell(cell) : static_cast<long double>(rows_);
  if (rows_++ == 0) calibrate(value);
  return (value - origin_) * unit_ns_;
}

long double CsvClock::read_cell(std::string_view cell) {
  if (!first_day_) {
    if (const std::optional<long double> number = parse_plain_number(cell)) return *number;
  }
  const std::optional<Timestamp> stamp = parse_timestamp(cell);
  const bool dated = stamp && stamp->seconds && stamp->date && stamp->date->order;
  const auto day = dated ? stamp->date->day(*stamp->date->order) : std::nullopt;
  if (!day || (rows_ > 0 && !first_day_)) {
    throw InputError(quote(cell) + " is not a time: use numbers or ISO 8601 throughout");
  }
  // Days are taken off first, to leave the precision to the fraction.
  const long double day_start =
      86400.0L * static_cast<long double>(day->time_since_epoch().count());
  if (!first_day_) first_day_ = day_start;
  unit_ns_ = kSecondNs;
  return day_start - *first_day_ + *stamp->seconds;
}

void CsvClock::calibrate(long double first) {
  // Times since 1970 and the like start at 0 instead.
  if (first_day_ || first * unit_ns_ > static_cast<long double>(kLongestRun.count())) {
    origin_ = first;
  }
  // libsigrok 0.5 starts at one period, and rounds that down: 24 MHz counts in steps of 41 ns.
  if (sigrok_period_ns_ && first > 0 &&
      first == std::floor(*sigrok_period_ns_ / unit_ns_ + 1e-6L)) {
    origin_ = first;
    unit_ns_ = *sigrok_period_ns_ / first;
  }
}

}  // namespace bqemu::capture
