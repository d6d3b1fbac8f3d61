// The checkers that also see the host, against the advice that the monitor gives a C driver.

#include <fmt/format.h>

#include "support/rig.hpp"
#include "verdicts/verdicts.hpp"

namespace bqemu::test {
namespace {

Verdicts advise(const std::string& text) {
  const Script script = Script::parse(text);
  return judge(script.chips().front(), [&](Bench& bench) { script.run(bench); }, Sight::Host);
}

void check_says(const Verdicts& verdicts, const std::string& advice) {
  INFO(verdicts.printed);
  CHECK(verdicts.printed.find(advice) != std::string::npos);
  CHECK(verdicts.violations > 0);
}

TEST_CASE("a host that samples inside the window gets no advice at any corner") {
  const auto [chip, host] = GENERATE(table<const char*, const char*>({{"bq2019", "sample=50us"},
                                                                      {"bq2019", "sample=80us"},
                                                                      {"bq2016", "nominal"},
                                                                      {"bq2023", "fast"},
                                                                      {"bq2023", "slow"}}));
  const Verdicts verdicts = advise(fmt::format("chip {} corner={}\nhost {}\nread DCR\nread DCR",
                                               chip, GENERATE("fast", "slow"), host));
  INFO(chip << " " << host << "\n" << verdicts.printed);
  CHECK(verdicts.violations == 0);
}

TEST_CASE("a host that samples outside the window is told what a C driver is told") {
  const auto [chip, host, parameter] = GENERATE(table<const char*, const char*, std::string>({
      {"bq2019", "sample=49us", "t(DW1)"},
      {"bq2019", "sample=81us", "t(DW0)"},
      {"bq2016", "sample=49us", "t(DSUB)"},
      {"bq2016", "sample=81us", "t(DV)"},
      {"bq2023", "sample=16us", "t(RDV)"},
  }));
  const Verdicts verdicts = advise(fmt::format("chip {}\nhost {}\nread DCR", chip, host));
  REQUIRE(verdicts.monitor_says.contains(parameter));
  check_says(verdicts, parameter + ": " + verdicts.monitor_says.at(parameter));
}

TEST_CASE("a host that looks for presence outside the window is told what a C driver is told") {
  const auto [look, parameter] =
      GENERATE(table<Duration, std::string>({{59us, "t(PDH)"}, {76us, "t(PDL)"}}));
  const auto reset = [after = look](Bench& bench) {
    make_host(Bus::Sdq, bench)->low(500us);
    bench.wait(after);
    bench.sample();
  };
  const Verdicts verdicts = judge(ChipConfig(bq2023_type()), reset, Sight::Host);
  REQUIRE(verdicts.monitor_says.contains(parameter));
  check_says(verdicts, parameter + ": " + verdicts.monitor_says.at(parameter));
}

TEST_CASE("a host that drives high into the answer is told so, even if this part is slow") {
  const Verdicts fighting = advise("chip bq2019 corner=fast\nhost openmoko\nread CLR");
  REQUIRE(fighting.fight);
  check_says(fighting, "bus fight: the host drives the line high while the chip pulls it low");
  check_says(advise("chip bq2019\nhost openmoko\nread CLR"),
             "drives the line high until 210us after its last bit fell; the answer may start after "
             "190us");
}

}  // namespace
}  // namespace bqemu::test
