// From the survey of a log to the pack that it drives.

#include <fmt/format.h>

#include "bqemu/log_player.hpp"
#include "log_text.hpp"
#include "support/catch.hpp"

using namespace bqemu;
using namespace bqemu::test;
using namespace std::chrono_literals;

TEST_CASE("a survey keeps every sample, for any number of readers") {
  const int rows = GENERATE(2, 1024, 1025, 3072, 3500);  // a RecordStore block has 1024
  std::string text = "t (ms),I (mA),T (C)\n";
  for (int row = 0; row < rows; ++row)
    text += fmt::format("{0},{0},{1}\n", row, row % 2 ? "" : "9");
  const ScratchDir folder;
  const LogSource source{.path = folder.write("a.csv", text), .rsense = milliohms(10)};
  const LogSurvey survey = survey_log(source, chip_type("bq2019"));
  std::filesystem::remove(source.path);

  std::array readers{survey.kept_samples, survey.kept_samples};
  for (int row = 0; row < rows; ++row) {
    for (LogSamples& read : readers) {
      const LogSample sample = read().value();
      const bool right = sample.time == row * 1ms && std::llround(sample.amperes * 1e3) == row &&
                         sample.temperature.has_value() == (row % 2 == 0);
      if (!right) FAIL(row);
    }
  }
  for (LogSamples& read : readers) CHECK_FALSE(read());
}

TEST_CASE("a fast log's temperature is at most a gauge tick old, and its last one stays") {
  std::string text = "t (ms),I (A),T (C)\n";
  for (int row = 0; row <= 95; ++row) text += fmt::format("{0},1,{0}\n", row);
  const ScratchDir folder;
  Bench bench(ChipConfig(chip_type("bq2019")));
  play(bench, {.path = folder.write("a.csv", text), .rsense = milliohms(10)});
  for (int ms = 0; ms < 95; ++ms, bench.wait(1ms)) {
    CHECK(bench.environment().temperature.celsius() == Approx(ms - 5).margin(5));
  }
  bench.wait(1s);
  CHECK(bench.environment().temperature == celsius(94));
}
