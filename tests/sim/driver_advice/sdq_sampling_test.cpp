// When an SDQ driver looks for the presence pulse, and at a bit.

#include "c_drivers.hpp"

namespace bqemu::test {
namespace {

constexpr unsigned kProfile = 0x55;

bool poll_for_presence(int most_us) {
  for (int us = 0; us < most_us; ++us) {
    if (SdqDriver::present_at(1)) return true;
  }
  return false;
}

// The upper bits of 0xF0 at 9600 baud.
bool look_as_a_uart() {
  bool present = SdqDriver::present_at(52);
  for (int i = 0; i < 3; ++i) present = SdqDriver::present_at(104) || present;
  return present;
}

TEST_CASE("a correct SDQ driver gets no warning, however it looks") {
  const int corner = each_corner();
  const OpenGauge gauge("chip bq2023", corner);
  int row = 0;
  for (const SdqDriver& driver :
       {SdqDriver{},
        {.strobe_us = 1, .sample_us = 2},
        {.strobe_us = 15, .sample_us = 15},
        {[] { return SdqDriver::present_at(60); }},
        {[] { return SdqDriver::present_at(75); }},
        {[] { return !SdqDriver::present_at(10) && SdqDriver::present_at(60); }},
        {[] { return poll_for_presence(240); }},
        {[] { return bqemu_wait_for_pin(0, 240) != 0; }},
        {look_as_a_uart}}) {
    CAPTURE(corner, row++);
    CHECK(driver.program_profile() == kProfile);
    REQUIRE_THAT(warnings(), Equals(""));
  }
}

TEST_CASE("an SDQ driver that works only on a typical part is told so on that part") {
  const auto [driver, failing, advice] = GENERATE(table<SdqDriver, int, std::string>({
      {{[] { return SdqDriver::present_at(40); }},
       BQEMU_SLOW,
       "t(PDH): the host looks for the presence pulse 40us after the reset; some parts start it "
       "only at 60us: sample 60us to 75us after the reset"},
      {{[] { return SdqDriver::present_at(100); }},
       BQEMU_FAST,
       "t(PDL): the host looks for the presence pulse 100us after the reset; some parts end it at "
       "75us: sample 60us to 75us after the reset"},
      {{.sample_us = 22},
       BQEMU_FAST,
       "t(RDV): the host samples 22us into a read slot; the chip's 0 may be over at 15us: sample "
       "before then"},
  }));
  CAPTURE(advice);
  for (const int corner : {int{BQEMU_TYPICAL}, failing}) {
    const OpenGauge gauge("chip bq2023", corner);
    CHECK((driver.program_profile() == kProfile) == (corner == BQEMU_TYPICAL));
    check_only_warning(advice);
  }
}

TEST_CASE("a poller that gives up on the presence pulse is told how long to wait") {
  const OpenGauge gauge("chip bq2023", BQEMU_SLOW);
  CHECK_FALSE(SdqDriver{[] { return poll_for_presence(40); }}.reset());
  check_only_warning("t(PDH): the host gives up on the presence pulse 40us after the reset");
}

TEST_CASE("an SDQ driver that samples on both sides of the presence pulse is told of both") {
  const OpenGauge gauge("chip bq2023");
  CHECK_FALSE(
      SdqDriver{[] { return SdqDriver::present_at(20) || SdqDriver::present_at(230); }}.reset());
  CHECK(warned_of() == Parameters{"t(PDH)", "t(PDL)"});
}

TEST_CASE("a sample before a slow line has risen is reported") {
  const OpenGauge gauge("chip bq2023\nfault rise 4us");
  CHECK(SdqDriver{.strobe_us = 2, .sample_us = 4}.program_profile() == 0);
  check_only_warning("the host samples 4us into the slot, and the line rises only at 6us");
}

TEST_CASE("a presence pulse or a CRC that nobody reads is reported") {
  const OpenGauge gauge("chip bq2023");
  if (GENERATE(false, true)) {
    SdqDriver{[] { return SdqDriver::present_at(400); }}.reset();
    check_only_warning("missed pulse: nobody samples the presence pulse");
  } else {
    SdqDriver{}.reset();
    SdqDriver::send({0xCC, 0x0F, 0xE0, 0x00, 0x11, 0xFF});  // the CRC is 0x9E
    check_only_warning("missed pulse: the chip sends a 0 that nobody samples");
    check_only_warning("(3 times)");
  }
}

TEST_CASE("a stretched slot holds a C driver up, and all that follows comes later") {
  const OpenGauge gauge("chip bq2023\nfault stretch 40us bit 16");  // the first read slot
  CHECK(SdqDriver{}.program_profile() == kProfile);  // a 1, which a late sample cannot spoil
  CHECK(bqemu_micros() == 500 + 70 + 480 + 24 * 70 + 40);
  bqemu_run("fault stretch 40us bit 17");
  CHECK(SdqDriver{}.program_profile() == (kProfile | 2));
  CHECK_THAT(warnings(), ContainsSubstring("t(LOWR): the host's pulse in a read slot is 45us"));
}

}  // namespace
}  // namespace bqemu::test
