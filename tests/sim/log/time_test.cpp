#include <fmt/format.h>

#include "log_text.hpp"
#include "support/catch.hpp"

using namespace bqemu;
using namespace bqemu::test;

namespace {

std::string log_of(const std::vector<std::string>& times, const std::string& heading = "Time") {
  std::string text = heading + ";Amps\n";
  for (const std::string& time : times) text += time + ";1\n";
  return text;
}

double span(const std::string& from, const std::string& to, const LogOptions& options = {}) {
  return read_log(log_of({from, to}), options).seconds.at(1);
}

}  // namespace

TEST_CASE("a number counts from the first row in its heading's unit") {
  CHECK(read_log(log_of({"-5", "-5", "2.5"}, "Time (s)")).seconds == Figures{0, 0, 7.5});
  CHECK(read_log(log_of({"1", "1.5"}, "Test Time (Hr)")).seconds == Figures{0, 1800});
  CHECK(read_log(log_of({"100", "350"}, "millis")).seconds == Figures{0, 0.25});
  const Log epoch = read_log(log_of({"1766393064.885", "1766393064.885001"}, "unix_time_second"));
  CHECK(epoch.samples.at(1).time == std::chrono::microseconds{1});
}

TEST_CASE("a clock may pass 24 hours and count days") {
  CHECK(span("0:00:00", "26:03:04.5") == 93784.5);
  CHECK(span("  0d 00:00:00.00", "  1d 02:03:04,50") == 93784.5);
  CHECK(span("0 days 00:00:00", "1 day, 2:03:04.5") == 93784.5);
  CHECK(span("11:59:00 AM", "12:01:00 PM") == 120);
  CHECK(span("12:30 AM", "1:30 am") == 3600);
  CHECK(span("00:00.0", "01:30.5") == 90.5);
}

TEST_CASE("a two-part clock is refused until its unit is known") {
  CHECK_THAT(refusal(log_of({"0:00", "1:30"})), ContainsSubstring("--time-unit h or min"));
  CHECK(span("0:00", "1:30", {.time = {.unit = "h"}}) == 5400);
  CHECK(read_log(log_of({"0:00", "1:30"}, "Time (mm:ss)")).seconds.at(1) == 90);
}

TEST_CASE("dates follow the calendar and their time zone") {
  CHECK(span("2024-02-28 23:00:00", "2024-03-01T01:00:00.25") == 26 * 3600 + 0.25);
  CHECK(span("2023/12/31 23:59", "2024/01/01") == 60);
  CHECK(span("01.02.2024 23:00:00", "02.02.2024 00:00:00") == 3600);
  CHECK(span("31-Jan-24 11:00:00 PM", "01-Feb-24 12:00:00 AM") == 3600);
  CHECK(span("Jan 31, 2024 23:00", "February 1, 2024 00:00") == 3600);
  CHECK(span("2024-10-27T02:59:00+02:00", "2024-10-27T02:00:00+0100") == 60);
  CHECK(span("2024-01-01T12:00:00Z", "2024-01-01 07:01:00 -05:00") == 60);
}

TEST_CASE("a zone may be named, and a date may lack its marks") {
  CHECK(span("2023-03-12 01:59:00.5 EST", "2023-03-12 03:00:00.5 EDT") == 60);
  CHECK(span("2024-10-27 02:59:00 CEST", "2024-10-27 02:00:00 +0100 CET") == 60);
  CHECK(span("20230228T235900.25Z", "20230301T010000.25+0100") == 60);
  CHECK(span("20231231_235959", "2024-01-01_00-00-00") == 1);
  CHECK(span("Thu Feb 29 23:59:00 CET 2024", "Fri, 1 Mar 2024 00:00:00 GMT") == 3660);
  CHECK(span("13/03/2024 10:00:00:250", "13/03/2024 10:00:01:000") == 0.75);
}

TEST_CASE("a step far longer than those around it is a gap, if it holds charge") {
  // Thirty steps of a second at 1 A, and those given.
  const auto warnings = [](int place, const std::vector<int>& steps, int amperes_in_them = 1) {
    std::string text = "t (s),Amps\n";
    int time = 0;
    for (int row = 0; row <= 30; ++row, ++time) {
      text += fmt::format("{},{}\n", time, row == place ? amperes_in_them : 1);
      if (row != place) continue;
      for (const int step : steps) text += fmt::format("{},{}\n", time += step, amperes_in_them);
    }
    return read_log(text).warnings;
  };
  for (const int place : {0, 15, 30}) {
    CHECK_THAT(warnings(place, {90}),
               ContainsSubstring(fmt::format(":{}: warning: a gap of 1min 30s", place + 3)) &&
                   ContainsSubstring("75 %"));
  }
  CHECK(warnings(15, {90}, 0).empty());
  CHECK(warnings(15, {5}).empty());
  CHECK(warnings(15, {60, 60, 60}).empty());  // a slower step of the test
}

TEST_CASE("the order of day and month comes from any row that shows it") {
  CHECK(span("12/01/2024 23:00", "13/01/2024 00:00") == 3600);
  CHECK(span("01/12/2024 23:00", "01/13/2024 00:00") == 3600);
  CHECK(span("01/02/2024 10:00", "01/02/2024 11:00") == 3600);
}

TEST_CASE("dates that could be a day or a month apart are refused until a flag settles it") {
  const std::string from = "01/02/2024 00:00";
  const std::string to = "02/02/2024 00:00";
  CHECK_THAT(refusal(log_of({from, to})),
             ContainsSubstring("line 3") && ContainsSubstring("--date-order"));
  CHECK(span(from, to, {.date_order = DateOrder::kDayMonthYear}) == 86400);
  CHECK(span(from, to, {.date_order = DateOrder::kMonthDayYear}) == 31 * 86400);
  CHECK(span("24/02/01 0:00", "24/02/02 0:00", {.date_order = DateOrder::kYearMonthDay}) == 86400);
}

TEST_CASE("a date column completes a time of day but not an elapsed time") {
  const std::string rows = ",Amps\n2024-01-01,23:59:00,1\n2024-01-02,";
  CHECK(read_log("Date,Time" + rows + "00:01:00,1\n").seconds.at(1) == 120);
  CHECK(read_log("Date,Elapsed" + rows + "23:59:30,1\n").seconds.at(1) == 30);
  CHECK(read_log("Tag,Time" + rows + "00:01:00,1\n", {.date_column = "Tag"}).seconds.at(1) == 120);
  CHECK_THAT(refusal(log_of({"2024-01-01", "2024-01-01", "2024-01-02"}, "Date")),
             ContainsSubstring("no time of day"));
}

TEST_CASE("a time of day passes midnight only with its flag") {
  const std::string text = log_of({"23:59:00", "00:01:00", "20:00:00", "01:00:00"});
  CHECK_THAT(refusal(text), ContainsSubstring("--wrap-midnight"));
  CHECK(read_log(text, {.wrap_midnight = true}).seconds == Figures{0, 120, 72060, 90060});
}

TEST_CASE("a time that cannot be is refused at its line") {
  for (const char* time : {"2023-02-29 10:00:00", "2023-13-01 10:00:00", "2023-03-01 25:00:00",
                           "2023-03-01 10:61:00", "2023-03-01 13:00:00 PM", "2023-03-01 10:00:00Z",
                           "2023-03-01 10:00:00 CET", "10:00:00", "soon", ""}) {
    CAPTURE(time);
    CHECK_THAT(refusal(log_of({"2023-01-01 00:00:00", time})), ContainsSubstring("line 3"));
  }
}

TEST_CASE("a log may last 400 days and no longer") {
  CHECK(read_log(log_of({"1", "401"}, "Time (d)")).samples.at(1).time == kLongestRun);
  CHECK_THAT(refusal(log_of({"1", "401.01"}, "Time (d)")), ContainsSubstring("limit of 400d"));
  CHECK_THAT(refusal(log_of({"1e300", "1e300"}, "Time (s)")),
             ContainsSubstring("outside the range"));
}

TEST_CASE("rows whose time runs backwards are refused or skipped and counted") {
  const std::string text = log_of({"0", "10", "0", "5", "20", "-1e11"}, "Time (s)");
  CHECK(refusal(text) ==
        "line 4: column 1 'Time (s)': time runs backwards, from '10' to '0': give "
        "--skip-backward-time to skip and count such rows");
  const Log log = read_log(text, {.skip_backward_time = true});
  CHECK(log.seconds == Figures{0, 10, 20});
  CHECK(log.skipped == 3);
}

TEST_CASE("a clock that restarts is not skipped over") {
  std::vector<std::string> times{"0", "1000"};
  for (int i = 0; i < 21; ++i) times.push_back(std::to_string(i));
  CHECK_THAT(refusal(log_of(times, "Time (s)"), {.skip_backward_time = true}),
             ContainsSubstring("line 24") && ContainsSubstring("too many to skip"));
}

TEST_CASE("samples at 100 kHz keep their times, however coarse or large the stamps") {
  // How many samples share a stamp, and what comes before its five decimals.
  const auto [shared, whole] = GENERATE(table<int, const char*>(
      {{1, "0"}, {1, "1766393064"}, {1, "2024-01-01T10:00:00"}, {10, "100"}, {100, "100"}}));
  std::vector<std::string> times;
  times.reserve(1000);
  for (int i = 0; i < 1000; ++i) times.push_back(fmt::format("{}.{:05}", whole, i - i % shared));
  const Log log = read_log(log_of(times, "Time (s)"));
  REQUIRE(log.samples.size() == times.size());
  int wrong = 0;
  for (int i = 0; i < 1000; ++i) wrong += log.samples[i].time != i * std::chrono::microseconds{10};
  CHECK(wrong == 0);
  CHECK((log.warnings.find("1000 rows that share") != std::string::npos) == (shared > 1));
}

TEST_CASE("rows that share a stamp are not spread over a pause or at a change of step") {
  const auto seconds = [](const std::vector<std::string>& times) {
    return read_log(log_of(times, "Time (s)")).seconds;
  };
  CHECK(seconds({"0", "0", "0", "3", "3", "3", "99"}) == Figures{0, 1, 2, 3, 4, 5, 99});
  CHECK(seconds({"0", "1", "1", "2", "2", "2", "3"}) == Figures{0, 1, 1, 2, 2, 2, 3});
}

TEST_CASE("the rows at one time are limited") {
  CHECK_THAT(refusal(log_of(std::vector<std::string>(250'001, "0"), "Time (s)")),
             ContainsSubstring("line 250002") && ContainsSubstring("limit of 250000 rows"));
}
