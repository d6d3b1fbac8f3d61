// The cell against closed forms.

#include <cmath>

#include "pack_script.hpp"

namespace bqemu::test {
namespace {

TEST_CASE("a cell's voltage is its curve, less the drops across r and the RC pair") {
  PackScript pack = straight_cell("r1=50mOhm tau=20s series=3 soc=80%");
  CHECK(pack.peek("voltage_v") == Approx(3 * 3.8));
  pack.run("set current -2A\nwait 30s");
  const double soc = 0.8 - 2 * 30 / 3600.0, pair = 0.1 * (1 - std::exp(-1.5));
  CHECK(pack.peek("soc_percent") == Approx(100 * soc));
  CHECK(pack.peek("voltage_v") == Approx(3 * (3 + soc - 0.2 - pair)).margin(1e-9).epsilon(0));
  pack.run("set current 0A\nwait 12.5s");
  CHECK(pack.peek("voltage_v") ==
        Approx(3 * (3 + soc - pair * std::exp(-12.5 / 20))).margin(1e-9).epsilon(0));
}

TEST_CASE("a ramp, slow pulses, fast pulses and a log all drive the cell") {
  PackScript pack = straight_cell("r1=50mOhm tau=20s soc=50%");
  SECTION("a ramp") {
    pack.run("set current 4A over=40s\nwait 30s");
    const double pair = 0.05 * 0.1 * (30 - 20 * (1 - std::exp(-1.5)));
    CHECK(pack.peek("voltage_v") == Approx(3.5 + 45 / 3600.0 + 0.3 + pair).margin(1e-9).epsilon(0));
  }
  SECTION("slow pulses count one by one") {
    pack.run("set current -2A period=10s duty=30%\nwait 12s");
    const double pair = 0.1 * ((1 - std::exp(-0.15)) * std::exp(-0.45) + 1 - std::exp(-0.1));
    CHECK(pack.peek("current_a") == Approx(-2));
    CHECK(pack.peek("voltage_v") == Approx(3.5 - 10 / 3600.0 - 0.2 - pair).margin(1e-9).epsilon(0));
  }
  SECTION("fast pulses count as their mean, and both ways in the totals") {
    pack.run("set current -3A period=50us duty=25% rest=0.5A\nwait 36s");
    CHECK(pack.peek("current_a") == Approx(-0.375));
    CHECK(pack.peek("discharge_mah") == Approx(7.5));
    CHECK(pack.peek("charge_mah") == Approx(3.75));
    CHECK(pack.peek("soc_percent") == Approx(50 - 0.375));
  }
  SECTION("a log, which the chip's range does not clip") {
    pack.folder.write("log.csv", "Time (s),Current (A)\n0,-30\n36,10\n");
    pack.run("play log.csv\nwait 1min");
    CHECK(pack.peek("discharge_mah") == Approx(30 * 27 / 2.0 / 3.6));
    CHECK(pack.peek("charge_mah") == Approx(10 * 9 / 2.0 / 3.6));
    CHECK(pack.peek("soc_percent") == Approx(40));
  }
}

TEST_CASE("the true totals need no cell") {
  check_script(
      "chip bq2023 rsense=20mOhm\nset sense -2mV\nwait 36s\nset current 0.3A\nwait 12s\n"
      "peek discharge_mah = 1\npeek charge_mah = 1\npeek current_a = 0.3");
}

TEST_CASE("cold raises the resistance") {
  PackScript pack = straight_cell();
  const auto [celsius, factor] =
      GENERATE(table<int, double>({{25, 1}, {0, 2.09}, {-20, 4.19}, {45, 0.60}}));
  pack.run(fmt::format("set temp {}C\nset current -1A", celsius));
  CHECK(4 - pack.peek("voltage_v") == Approx(0.1 * factor).epsilon(0.005));
}

TEST_CASE("each full discharge takes its share of the new capacity away") {
  PackScript pack = straight_cell("r1=0Ohm fade=2%");
  pack.run("repeat 5\ndischarge at 10A until 2V\ncharge at 10A until 5V\nend");
  CHECK(pack.peek("capacity_mah") == Approx(900).epsilon(1e-4));
  CHECK(pack.peek("discharge_mah") == Approx(5 * 950).epsilon(1e-4));
}

TEST_CASE("leakage takes its share a day, twice as fast for each 10 C, and no gauge counts it") {
  PackScript pack = straight_cell("leak=10%");
  pack.run(
      "set temp 55C\nwait 3h\npeek soc_percent = 90 +- 0.001\npeek discharge_mah = 0\nread DCR = "
      "0");
}

TEST_CASE("a load that goes past empty or full is warned of, and one that just gets there is not") {
  PackScript pack = straight_cell();
  pack.run("discharge at 10A for 6min\ncharge at 10A for 6min");
  CHECK_THAT(pack.warnings(), Equals(""));
  pack.run("set current 1A\nwait 5s\npeek soc_percent = 100");
  CHECK_THAT(pack.warnings(), ContainsSubstring("past-full"));
  pack.run("discharge at 10A for 7min\npeek soc_percent = 0");
  CHECK_THAT(pack.warnings(), ContainsSubstring("past-empty"));
}

TEST_CASE("the cell drives a bq2016's SB, through its divider") {
  const auto [keys, divider] =
      GENERATE(table<std::string, double>({{"", 10}, {"divider=7.5", 7.5}}));
  PackScript pack("chip bq2016 rsense=5mOhm\ncell nicd 1500mAh series=5 soc=50% " + keys);
  pack.run("set current -3A\nwait 1min");
  pack.run(fmt::format("read VSB = {:.0f} +- 1", 1000 * pack.peek("voltage_v") / divider));
  CHECK_THROWS_WITH(pack.run("set sb 400mV"), ContainsSubstring("cell drives SB"));
}

TEST_CASE("a stall that makes the cell sag below EDV does not empty a bq2016, at any phase") {
  PackScript pack(
      "chip bq2016 rsense=5mOhm vpfc=5\ncell nicd 1500mAh series=5 r=25mOhm r1=0Ohm\nwrite NAC "
      "100");
  pack.run(
      "set current -20A period=2.037s duty=10%\nwait 0.1s\npeek voltage_v < 4.9\nwait 2min\nread "
      "FLAGS1 = 0 mask 0x02");
}

TEST_CASE("a curve's file may be in any order and any spreadsheet's notation, but not wrong") {
  const std::string script =
      "chip bq2019 rsense=10mOhm\ncell lfp 1Ah soc=25% ocv=c.csv\npeek voltage_v = 3.1";
  const PackScript pack(
      script,
      {{"c.csv", "My cell\r\nVoltage_V;Note;SOC_percent\r\n3,4;full;100\r\n;;\r\n3,0;;0\r\n"}});
  const auto [rows, error] = GENERATE(table<std::string, std::string>({
      {"0,3\n50,high\n", "c.csv:3: "},
      {"0,3\n0,3.1\n", "c.csv:3: an earlier row has 0% already"},
      {"0,3\n1,4\n", "from 0 to 100 and not to 1"},
      {"0,3,1\n100,3,4\n", "c.csv:2: "},
      {"0,3000\n100,4200\n", "c.csv:2: 'voltage_v' is 3000"},
  }));
  CHECK_THROWS_WITH(PackScript(script, {{"c.csv", "soc_percent,voltage_v\n" + rows}}),
                    ContainsSubstring(error));
}

}  // namespace
}  // namespace bqemu::test
