#include <cmath>

#include "pack_script.hpp"

namespace bqemu::test {
namespace {

TEST_CASE("a step at a current or a C rate ends at its voltage, and leaves the current at 0") {
  PackScript pack = straight_cell();
  pack.run(fmt::format("discharge at {} until 3.5V", GENERATE("2A", "2000 mA", "2C", "C/0.5")));
  CHECK(pack.seconds() == Approx(0.3 * 1800).margin(1e-4).epsilon(0));  // OCV is 3.7 V then
  pack.run("peek current_a = 0\npeek steps_left = 0\nwait 20ms\nread DCR = 982 +- 1");  // 3 mVh
  pack.run("charge at 1A for 1h or until 3.9V\npeek soc_percent = 80 +- 0.001");
  pack.run("charge at 1A until 4.5V or for 36s\npeek soc_percent = 81 +- 0.001");
}

TEST_CASE("a hold's current decays as the closed form says") {
  PackScript pack = straight_cell("r1=0Ohm soc=70%");
  pack.run("hold at 3.9V until 100mA");
  // 100 mOhm times 3600 As a volt is a time constant of 360 s.
  CHECK(pack.seconds() == Approx(360 * std::log(20)).epsilon(0.002));
  CHECK(pack.peek("soc_percent") == Approx(89).margin(0.01));
}

TEST_CASE("a step at a power delivers that power") {
  PackScript pack("chip bq2019 rsense=10mOhm\ncell liion 1000mAh ocv=line.csv r=0Ohm r1=0Ohm",
                  {{"line.csv", "soc_percent,voltage_v\n0,3\n100,4\n"}});
  pack.run("discharge at 7.5W until 3.5V");
  CHECK(pack.seconds() == Approx(0.5 * 3.75 / 7.5 * 3600).epsilon(1e-5));
}

TEST_CASE("started steps run one after another while the bus is used, until another load comes") {
  PackScript pack = straight_cell();
  pack.run("start discharge at 1A for 1min\nstart rest for 1min\nstart charge at 0.5A for 1min");
  CHECK(pack.seconds() == 0);
  pack.run(
      "peek steps_left = 3\npeek current_a = -1\nwait 90s\nread DCR = 54 +- 1\npeek steps_left = "
      "2");
  SECTION("a plain step joins the queue") {
    pack.run("rest for 1min\npeek charge_mah = 8.33333 +- 0.0001");
    CHECK(pack.seconds() == Approx(240));
  }
  SECTION("a load ends it") {
    pack.run(
        "set current -0.1A\npeek steps_left = 0\nwait 2min\npeek charge_mah = 0\npeek current_a = "
        "-0.1");
  }
}

TEST_CASE("a step that could never end is refused") {
  const auto [step, error] = GENERATE(table<std::string, std::string>({
      {"discharge at 1A", "would never end"},
      {"discharge at 0A until 3V", "above 0"},
      {"discharge at -1A until 3V", "has no sign"},
      {"charge at C/0 for 1h", "is not a rate"},
      {"hold at 4V until 0mA", "never quite reaches 0"},
      {"rest until 3V", "rest for 1h"},
      {"charge at 1A until 50mA", "unknown unit"},
  }));
  CHECK_THROWS_WITH(Script::parse("chip bq2019 rsense=10mOhm\ncell lfp 1Ah\n" + step),
                    ContainsSubstring("script:3: ") && ContainsSubstring(error));
  CHECK_THROWS_WITH(Script::parse("chip bq2019 rsense=10mOhm\ncharge at 1C for 1h"),
                    ContainsSubstring("needs a cell"));
}

TEST_CASE("a step that turns out not to end is stopped, and fails with the reason") {
  PackScript pack = straight_cell("r1=0Ohm soc=50% leak=1%");
  const auto [step, reason] = GENERATE(table<std::string, std::string>({
      {"discharge at 5A until 1V", "the cell is empty"},
      {"charge at 5A until 6V", "the cell is full"},
      {"hold at 4.5V until 10mA", "the cell is full"},
      {"discharge at 100W until 1V", "cannot give 100W"},
      {"charge at 100uA until 3.9V", "would not end within"},  // it leaks faster than that
      {"hold at 3.6V until 1uA", "would not end within"},
  }));
  const ScriptResult result = pack.attempt(step);
  REQUIRE(result.failures.size() == 1);
  CHECK_THAT(result.failures[0].actual, ContainsSubstring(reason));
  CHECK(pack.seconds() < 400);
  pack.run("peek current_a = 0");
}

TEST_CASE("a started step that is stopped, or that saturates the chip, is warned of") {
  PackScript pack = straight_cell();
  pack.run("start discharge at 20C until 0.1V\nstart rest for 1h\nwait 4min\npeek steps_left = 1");
  CHECK_THAT(
      pack.warnings(),
      ContainsSubstring("'start discharge at 20C until 0.1V' is stopped: the cell is empty"));
  CHECK_THAT(pack.warnings(), ContainsSubstring("saturation: a step makes -200mV"));
}

TEST_CASE("every chemistry gives nearly its capacity between its usual limits") {
  const auto [cell, full, empty] = GENERATE(table<std::string, double, double>(
      {{"liion", 4.2, 3}, {"lfp", 3.65, 2.5}, {"nimh", 1.45, 0.9}, {"nicd", 1.45, 0.9}}));
  PackScript pack(fmt::format("chip bq2023 rsense=10mOhm\ncell {} 2Ah soc=90%", cell));
  pack.run(fmt::format(
      "charge at 1C until {0}V\nhold at {0}V until C/20\ndischarge at 1C until {1}V", full, empty));
  CHECK_BETWEEN(pack.peek("discharge_mah"), 1900, 2000);
  CHECK_THAT(pack.warnings(), Equals(""));
}

TEST_CASE("a bq2016 learns a NiCd pack's capacity from steps alone") {
  // PFC is 5.4 mVh, or 1080 mAh, and a step of LMD is 10 mAh.
  PackScript pack(
      "chip bq2016 rsense=5mOhm vpfc=5\ncell nicd 1300mAh series=5 soc=0%\nread LMD = 108");
  pack.run("charge at 1C until 7.25V\nread NAC = 108\nrest for 5min");
  const double before = pack.peek("discharge_mah");
  pack.run("discharge at 1C until 4.25V\nread FLAGS1 = 0x0A mask 0x0A\ncharge at 1C for 5min");
  CHECK(10 * pack.peek("LMD") == Approx(pack.peek("discharge_mah") - before).epsilon(0.025));
  pack.run("read FLAGS1 = 0 mask 0x10");
}

}  // namespace
}  // namespace bqemu::test
