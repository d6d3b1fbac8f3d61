// How one part differs from the next, and presets.

#include "support/rig.hpp"
#include "support/timing.hpp"

namespace bqemu::test {
namespace {

ChipConfig at(Corner corner, std::string_view chip) {
  ChipConfig config(chip_type(chip));
  config.corner = corner;
  return config;
}

TEST_CASE("an HDQ chip's fast and slow corners are at the ends of the datasheet's windows") {
  const std::string name = GENERATE("bq2019", "bq2016");
  const auto [corner, response, one, zero, cycle] = GENERATE(table<Corner, int, int, int, int>(
      {{Corner::Fast, 190, 32, 80, 190}, {Corner::Slow, 320, 50, 145, 250}}));
  Bench bench(at(corner, name));
  HdqHost host(bench);
  host.write(0x0B, 0x01);
  Scope scope(bench);
  CHECK(host.read(0x0B) == 0x01);
  bench.wait(1ms);
  REQUIRE(scope.chip.size() == 8);
  const double answer = in_us(scope.chip[0].fall - scope.host.back().fall);
  if (name == "bq2016") CHECK_BETWEEN(answer, 320, 323);  // its only figure
  if (name == "bq2019")
    CHECK_BETWEEN(answer, std::max(response - 3, 190), std::min(response + 3, 320));
  CHECK(in_us(scope.chip[0].width()) == Approx(one).margin(0.1));
  CHECK(in_us(scope.chip[1].width()) == Approx(zero).margin(0.1));
  CHECK(in_us(scope.chip[2].fall - scope.chip[1].fall) == Approx(cycle).margin(0.1));
}

TEST_CASE("a bq2023's fast and slow corners are just inside the ends of the datasheet's windows") {
  const auto [corner, wait, presence, hold] = GENERATE(table<Corner, double, double, double>(
      {{Corner::Fast, 15, 60, 15}, {Corner::Slow, 57, 240, 28}}));
  Bq2023Rig rig(at(corner, "bq2023"));
  Scope scope(rig.bench);
  CHECK(rig.chip.read("CLR") == 0x60);
  CHECK_BETWEEN(in_us(scope.chip.at(0).fall - scope.host.at(0).rise), wait, wait + 3);
  CHECK(in_us(scope.chip.at(0).width()) == Approx(presence).margin(0.1));
  const Pulse zero = scope.chip.at(1);
  const auto slot =
      std::ranges::find_if(scope.host, [&](Pulse low) { return low.rise > zero.fall; });
  CHECK_BETWEEN(in_us(zero.rise - slot->fall), hold, hold + 2);
}

TEST_CASE("gain and timer each leave the other alone") {
  const std::string chip = GENERATE("bq2019", "bq2023");
  const auto [keys, counts, time] = GENERATE(
      table<std::string, std::string, std::string>({{"gain=-2%", "3920", "2048"},
                                                    {"timer=+3%", "4000", "2109"},
                                                    {"gain=5% timer=-4%", "4200", "1966"}}));
  // Half an hour at 24.42 mV is 4000 counts and 2048 time counts.
  check_script("chip " + chip + " " + keys + "\nset sense -24.42mV\nwait 30min\nset sense 0V\n" +
               "read DCR = " + counts + " +- 1\nread DTC = " + time + " +- 1");
}

TEST_CASE("a bq2016's gain scales NAC and its timer leaves that alone") {
  // 2.5 mV for an hour is 50 steps.
  const auto [keys, steps] =
      GENERATE(table<std::string, std::string>({{"gain=+9%", "54"}, {"timer=+9%", "50"}}));
  check_script("chip bq2016 vpfc=5 " + keys +
               "\nset sense -2.5mV\nwait 3610s\nread DCR = " + steps);
}

TEST_CASE("a timer leaves the bus timing alone and a timebase fault does not") {
  ChipConfig config(bq2019_type());
  config.timer = 0.1;
  Bq2019Rig rig(config);
  for (const double error : {0.0, 0.025}) {
    rig.bench.set_clock_error(error);
    Scope scope(rig.bench);
    rig.chip.read("CLR");
    rig.bench.detach(scope);
    CHECK(in_us(scope.chip.at(1).fall - scope.chip.at(0).fall) ==
          Approx(205 / (1 + error)).margin(0.2));
  }
}

TEST_CASE("parts on one wire each have their own gain and timer") {
  check_script(R"(chip bq2023 id=09010000000000 gain=+1% timer=-4%
    chip bq2023 id=09020000000000 gain=-1% timer=+4%
    set sense 48.84mV period=1ms duty=50%
    wait 30min
    set sense 0V
    select 09010000000000
    read CCR = 4040 +- 1
    read CTC = 1966 +- 1
    select 09020000000000
    read CCR = 3960 +- 1
    read CTC = 2130 +- 1)");
}

TEST_CASE("a preset counter goes on from its value and wraps") {
  check_script("chip " + std::string(GENERATE("bq2019", "bq2023")) + R"(
    preset DCR 0xFFF0
    preset CCR 7
    preset SCR 0x1234
    preset DTC 0xFFFF
    preset CTC 9
    read DCR = 0xFFF0
    set sense -24.42mV
    wait 9.2s
    read DCR = 4
    read CCR = 7
    read SCR = 0x1234
    read DTC = 0            # it has rolled over and slowed down
    read MODE = 0x10 mask 0x30
    read CTC = 9)");
}

}  // namespace
}  // namespace bqemu::test
