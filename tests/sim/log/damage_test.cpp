// Logs that are cut short or have odd bytes in them.

#include <fmt/format.h>

#include "log_text.hpp"
#include "support/catch.hpp"

using namespace bqemu;
using namespace bqemu::test;
using namespace std::string_literals;

TEST_CASE("a program's log cut at any byte of its last row gives no wrong sample") {
  // Each has the time as its argument.
  const auto [header, earlier, last] = GENERATE(table<std::string, std::string, std::string>({
      {"t (s),I (A)", "{},-0.625", "{},-1.375"},
      {"t (s),I (A)", "{},0.625", "{},0.375"},
      {"t (s),I (mA)", "{},-625", "{},-375"},
      {"t (s);I (A)", "{};6,25E-005", "{};3,75E-006"},
      {"I (A),t (s)", "0.5,{}", "0.25,{}"},
      {"t (s),I (A),U (V)", "{},-0.625,3.812", "{},-0.375,3.799"},
      {"t (s),I (A),T (C)", "{},-0.625,31.5", "{},-0.375,32.5"},
      {"t (s),I (A),Note", "{},-0.625,ok", "{},-0.3751,ok"},
      {"t (s),I (A),", "{},-0.625,", "{},-0.3751,"},
      {"t (s),I (A)", R"("{}","-0.625")", R"("{}","-0.375")"},
      {"t (s)\tI (A)\tState", "{}\t0.625\tCC_DChg", "{}\t0.375\tCC_DChg"},
  }));
  std::string start = header + "\n";
  for (int time = 110; time < 120; ++time) start += fmt::format(fmt::runtime(earlier), time) + "\n";
  const std::string row = fmt::format(fmt::runtime(last), 120);
  const Log whole = read_log(start + row);
  REQUIRE(whole.samples.size() == 11);
  CHECK(whole.warnings.empty());

  for (std::size_t length = 1; length < row.size(); ++length) {
    CAPTURE(header, row.substr(0, length));
    const Log cut = read_log(start + row.substr(0, length));
    if (cut.samples.size() == 10) {
      CHECK_THAT(cut.warnings, ContainsSubstring(":12: warning: the last line looks cut short"));
      continue;
    }
    const LogSample &got = cut.samples.at(10), &right = whole.samples[10];
    CHECK(got.time == right.time);
    CHECK(got.amperes == right.amperes);
    CHECK((!got.voltage || got.voltage == right.voltage));
    CHECK((!got.temperature || got.temperature == right.temperature));
  }
}

TEST_CASE("a typed log needs no final line break") {
  const std::string start = "t (s),I (A)\n0,0.5\n60,0.5\n120,";
  CHECK(read_log(start + "1.5").warnings.empty());
  for (const auto& [cell, amperes] : {std::pair{"0", 0}, {"2", 2}}) {
    const Log log = read_log(start + cell);
    CHECK(log.amperes.at(2) == amperes);
    CHECK_THAT(log.warnings, ContainsSubstring("its current may be cut short"));
    CHECK(read_log(start + cell + "\n").warnings.empty());
  }
}

TEST_CASE("a short log's last cell is left out if it is the start of the one above") {
  CHECK(read_log("t (s),I (mA)\n0,-600\n60,-600\n120,-6").seconds == Figures{0, 60});
  const Log log = read_log("t (s),I (A),T (C)\n0,1,25\n60,1,25\n120,1,2");
  CHECK_FALSE(log.samples.at(2).temperature);
  CHECK_THAT(log.warnings, ContainsSubstring("its temperature is left out"));
}

TEST_CASE("zeros after a power failure end the log, and anywhere else are refused") {
  const std::string start = "t (s),I (A)\n0,1\n1,1\n2,1\0\0\0"s;
  CHECK(read_log(start).seconds == Figures{0, 1});
  CHECK_THAT(refusal(start + "\n3,1\n"), ContainsSubstring("line 4: this is binary data"));
}

TEST_CASE("odd bytes in a title do no harm") {
  for (const std::string& title :
       {"Cell\0\0 7"s, "\x01\x02 boot"s, "\x81\x8D\xFF test"s, "5\" cell"s, "\"open"s}) {
    CAPTURE(title);
    CHECK(read_log(title + "\nt (s),I (A)\n0,1\n1,2\n").amperes == Figures{1, 2});
  }
}

TEST_CASE("a message shows UTF-8 as text and escapes what could mislead") {
  CHECK(quote("\u00B0C \u7535\u6D41") == "'\u00B0C \u7535\u6D41'");
  CHECK(quote("a\xB0\xC2\x9B\xE2\x80\x8B") == R"('a\xB0\xC2\x9B\xE2\x80\x8B')");
}
