// What looks at the level, and not at the count, works under ripple.

#include "support/rig.hpp"

namespace bqemu::test {
namespace {

TEST_CASE("the time counters follow the mean of a ripple that crosses zero") {
  check_script("chip " + std::string(GENERATE("bq2019", "bq2023")) + R"(
    set sense -30mV period=100us duty=50% rest=20mV
    wait 225s
    set sense 90mV period=1ms duty=25% rest=-10mV
    wait 450s
    set sense 0V
    read DTC = 256 +- 1
    read CTC = 512 +- 1)");
}

TEST_CASE("a bq2019 calibrates and then sleeps under ripple") {
  check_script(R"(chip bq2019 offset=200uV
    set sense 2mV period=10ms duty=50% rest=-2mV
    write FCMD 0xF7
    wait 4min
    set sense -24.42mV      # asleep by now, so this is not counted
    wait 1min
    set sense 0V
    read DCR = 0
    read CAL = 0x10
    read OFFCTM = 0x15      # 3.0525 uVh of 200 uV takes 5626 ticks, or 0x15FA
    read OFFCTL = 0xFA +- 5)");
}

TEST_CASE("a bq2023 finds its offset and falls asleep under ripple") {
  check_script(R"(chip bq2023 offset=400uV
    wait 2min
    write CLR 0x63
    set sense 5mV period=100ms duty=50% rest=-5mV
    wait 61min
    set sense -24.42mV
    wait 1min
    set sense 0V
    read DCR <= 1
    read CCR <= 1)");
}

TEST_CASE("the bq2016's VSR and rate and overload and display follow the mean over 2 s") {
  const std::string period = GENERATE("50us", "976562ns", "9765625ns", "400ms", "2s");
  // 1C is 5.4 mV and the overload 30 mV. Peaks of 200 mV are beyond both, and so is only one mean.
  check_script(R"(chip bq2016 vpfc=5 prog=3
    write NAC 108
    set sense -200mV duty=10% period=)" +
               period + R"(
    wait 4.1s
    read VSR = -20
    read FLAGS2 = 0x20      # from 3C
    pin LED1 = 0
    set sense -200mV duty=20% period=)" +
               period + R"(
    wait 4.1s
    read VSR = -40
    read FLAGS2 = 0x31      # from 6C, and an overload
    set sense -10mV duty=10% period=)" +
               period + R"(
    wait 9s
    read VSR = -1
    pin LED1 = 1            # dark below 2 mV)");
}

TEST_CASE("the bq2016's filter and calibration see through ripple") {
  check_script(R"(chip bq2016 vpfc=5 prog=3 offset=-250uV
    set sense 10mV period=10ms duty=50% rest=-10mV
    wait 52min
    read FLAGS1 = 0x01 mask 0x81    # calibrated, and no charge seen
    read DCR = 0
    set sense 10.09mV period=10ms duty=50% rest=-9.91mV
    wait 2h
    read NAC = 0                    # 90 uV is below the filter
    set sense 10.5mV period=10ms duty=50% rest=-9.5mV
    wait 2h
    read NAC = 16 +- 1              # 1 mVh at the trickle efficiency of 0.8)");
}

}  // namespace
}  // namespace bqemu::test
