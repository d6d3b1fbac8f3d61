#include <fmt/format.h>

#include "log_text.hpp"
#include "support/catch.hpp"

using namespace bqemu;
using namespace bqemu::test;

TEST_CASE("a power profiler's load is discharge") {
  const std::string text =
      GENERATE("Timestamp(ms),Current(uA),D0,D1\n0,500000,0,0\n2000,250000,0,0\n",
               "# time,JS220-000123.i,JS220-000123.v\n0,0.5,3.3\n2,0.25,3.3\n",
               "Timestamp (S),Arc Main Current (A),Arc Main Voltage (V)\n0,0.5,3.3\n2,0.25,3.3\n",
               "Energy (uJ);Current (nA);Time (ms)\n0;500000000;0\n1;250000000;2000\n",
               "Time (s),USB Avg Current (mA),Main Avg Current (mA)\n0,1,500\n2,1,250\n",
               "Time(ms),Main(mA),Main Voltage(V),\n0.0,500.0,4.0,\n2.0,250.0,4.0,\n");
  CAPTURE(text);
  const Log log = read_log(text);
  CHECK(log.seconds == Figures{0, 2});
  CHECK(log.amperes == Figures{-0.5, -0.25});
  CHECK(read_log(text, {.discharge_positive = true}).amperes == log.amperes);
  CHECK(read_log(text, {.charge_positive = true}).amperes == Figures{0.5, 0.25});
}

TEST_CASE("what is taken from headings that only suggest a format is stated") {
  const ScratchDir folder;
  const auto path = folder.write("Main current - Ace.csv", "Timestamp,Value\n0,0.5\n2,0.25\n");
  const Log log = read_log_file(path);
  CHECK(log.amperes == Figures{-0.5, -0.25});
  CHECK_THAT(log.warnings,
             ContainsSubstring("--time-unit s --current-unit A --discharge-positive"));
  CHECK(read_log_file(path,
                      {.discharge_positive = true, .time = {.unit = "s"}, .current = {.unit = "A"}})
            .warnings.empty());
}

TEST_CASE("a column of sample numbers takes the sampling period as its unit") {
  const char* text = "Sample,Volt avg 1,Curr avg 1\n0,3.3,0.5\n50000,3.3,0.25\n";
  const Log log = read_log(text, {.time = {"Sample", "20.48us"}});
  CHECK(log.seconds == Figures{0, 1.024});
  CHECK(log.amperes == Figures{-0.5, -0.25});
  for (const char* period : {"0us", "-1us", "20", "nans"}) {
    CHECK_THAT(refusal(text, {.time = {"Sample", period}}),
               ContainsSubstring("is no unit of time"));
  }
}

TEST_CASE("a sign that the log speaks against is kept, with a warning") {
  const std::string text = GENERATE(
      "Time (ms);Current (\u00B5A)\n0;600\n60000;600\n", "Time (s),Amps\n0,1\n0.001,1\n",
      "Time (s),Load current (mA)\n0,600\n60,600\n", "Time (s),Amps,Energy (J)\n0,1,0\n60,1,9\n",
      "Time (s),Amps,Volts\n0,1,4.1\n60,1,3.2\n",
      "Time (s),Amps,Volts\n0,1,3.6\n1,-1,3.8\n2,1,3.6\n3,-1,3.8\n4,1,3.6\n");
  CAPTURE(text);
  const Log log = read_log(text);
  CHECK(log.amperes.at(0) > 0);
  CHECK_THAT(log.warnings, ContainsSubstring("give --discharge-positive"));
  CHECK(read_log(text, {.discharge_positive = true}).warnings.empty());
  CHECK(read_log(text, {.charge_positive = true}).warnings.empty());
}

TEST_CASE("a log's own count of the charge speaks for or against its sign") {
  // A heading, and its figures while the battery discharges.
  const auto [heading, figures] = GENERATE(table<std::string, Figures>({
      {"Capa(mAh)", {4, 5, 7, 9}},
      {"CurrTot", {0, 1, 2, 3}},
      {"energyCumulative (mAh)", {0, 1, 1, 2}},
      {"Discharge capacity [A.h]", {0, -0.1, -0.2, -0.3}},
      {"battery_percent", {99, 98, 98, 97}},
      {"SoC", {0.9, 0.8, 0.7, 0.6}},
  }));
  CAPTURE(heading);
  std::string positive = "t (s),Curr(A)," + heading + "\n", negative = positive;
  for (int row = 0; row < 4; ++row) {
    positive += fmt::format("{},3,{}\n", row, figures[row]);
    negative += fmt::format("{},-3,{}\n", row, figures[row]);
  }
  CHECK_THAT(read_log(positive).warnings,
             ContainsSubstring(heading) && ContainsSubstring("--discharge-positive"));
  CHECK(read_log(negative).warnings.empty());
}

TEST_CASE("a drone's log is read by its raw current") {
  for (const char* header : {"timestamp (us),current_filtered_a,current_a,voltage_v",
                             "time (us), axisI[0], amperageLatest (A), vbatLatest (V)"}) {
    const Log log = read_log(header + std::string("\n0,7,2.5,16.8\n9000,7,2.5,16.8\n"),
                             {.discharge_positive = true});
    CHECK(log.amperes == Figures{-2.5, -2.5});
    CHECK(log.samples.at(0).voltage == volts(16.8));
  }
}

TEST_CASE("an ordinary charge or discharge gets no warning") {
  const std::string text =
      GENERATE("Time (s),Amps\n0,1\n60,1\n", "Time (s),I (uA),Volts\n0,50,3.0\n60,50,3.4\n",
               "Time (s),I (uA)\n0,-50\n0.001,-50\n",
               "t (s),Amps,Time remaining,Q charge/discharge\n0,1,9,0\n1,1,8,1\n2,1,7,2\n3,1,6,3\n",
               "Time (s),Amps,Volts\n0,1,3.8\n1,-1,3.6\n2,1,3.8\n3,-1,3.6\n4,1,3.8\n");
  CAPTURE(text);
  CHECK(read_log(text).warnings.empty());
}

TEST_CASE("a bqStudio log has milliamperes and millivolts, and may miss a reading") {
  const Log log = read_log(
      "Wed Mar 04 10:00:00 CET 2020\n\nBQZ Device Name = bq27z561\n\n"
      "Sample,DateTime,ElapsedTime,Control,Temperature,Voltage,AverageCurrent,Current,"
      "LogRowTime(ms),LogStatus\n"
      "1,2020-03-04 10:00:04,4.001,0x0000,24.5,3800,-490,-500,150,SUCCESS\n"
      "2,2020-03-04 10:00:08,8.001,,,,,,150,ERROR\n"
      "3,2020-03-04 10:00:12,12.001,0x0000,24.5,3790,-400,250,150,SUCCESS\n");
  CHECK(log.seconds == Figures{0, 8});
  CHECK(log.amperes == Figures{-0.5, 0.25});
  CHECK(log.samples.at(0).voltage == volts(3.8));
  CHECK(log.samples.at(0).temperature == celsius(24.5));
  CHECK_THAT(log.warnings, ContainsSubstring(":7: warning: skipped 1 row without a current"));
}
