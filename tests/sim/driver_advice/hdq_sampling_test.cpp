// When an HDQ driver looks at the chip's answer.

#include "c_drivers.hpp"
#include "support/files.hpp"

namespace bqemu::test {
namespace {

using Style = HdqDriver::Style;

constexpr unsigned kClr = 0x63, kClrAtPowerOn = 0x60;

TEST_CASE("a correct HDQ driver gets no warning, however it waits") {
  const auto [chip, address] =
      GENERATE(table<std::string, unsigned>({{"bq2019", 0x05}, {"bq2016", 0x0F}}));
  const int corner = each_corner();
  const OpenGauge gauge("chip " + chip + "\nwrite " + std::to_string(address) + " 0xA6", corner);
  CAPTURE(chip, corner);
  for (const HdqDriver& driver : {HdqDriver{},
                                  {.listen_from_us = 200},
                                  {.sample_us = 50},
                                  {.sample_us = 79},
                                  {.sample_us = 55, .poll_us = 20},
                                  {.style = Style::Sleeps},
                                  {.style = Style::MeasuresWidth},
                                  {.style = Style::MeasuresWidth, .poll_us = 12}}) {
    CAPTURE(driver.style, driver.listen_from_us, driver.sample_us, driver.poll_us);
    CHECK(driver.read(address) == 0xA6);
    REQUIRE_THAT(warnings(), Equals(""));
  }
}

TEST_CASE("a driver that waits long enough for an absent chip gets no warning") {
  const OpenGauge gauge("chip bq2019\nfault absent");
  CHECK_FALSE(HdqDriver{.style = GENERATE(Style::Polls, Style::Sleeps)}.read(kClr));
  CHECK_THAT(warnings(), Equals(""));
}

TEST_CASE("a late listener is told when to listen, with or without a waveform") {
  const ScratchDir folder;
  const OpenGauge gauge("chip bq2019");
  if (GENERATE(false, true)) bqemu_record((folder / "bus.fst").c_str());
  CHECK(HdqDriver{.listen_from_us = 390}.read(kClr) == 0x61);
  check_only_warning(
      "at 2.04ms: t(RSPS): the host starts to listen 390us after its last bit fell, and misses the "
      "fall at 30");
  check_only_warning("the answer may start after 190us: release the line and poll from 190us on");
}

TEST_CASE("a late listener is told so even before any answer has come") {
  const OpenGauge gauge("chip bq2019 response=450us");
  CHECK_FALSE(HdqDriver{.listen_from_us = 390, .most_polls = 100}.read(kClr));
  check_only_warning("starts to listen 390us after its last bit fell, and would misread a quicker");
}

TEST_CASE("an impatient poller is told how long to wait, and passes on a slower processor") {
  const HdqDriver driver{.listen_from_us = 180, .most_polls = 255};
  {
    const OpenGauge gauge("chip bq2019");
    CHECK_FALSE(driver.read(kClr));
    const std::string advice =
        "t(RSPS): the host gives up 205.4us after its last bit fell; the answer may take 320us to "
        "start: keep polling";
    check_only_warning(advice);
    bqemu_delay_us(5000);
    CHECK_FALSE(driver.read(kClr));
    check_only_warning(advice);
    check_only_warning("(2 times)");
  }
  const OpenGauge gauge("chip bq2019", each_corner());
  REQUIRE(bqemu_set_poll_ns(1000) == BQEMU_OK);
  CHECK(driver.read(kClr) == kClrAtPowerOn);
  CHECK_THAT(warnings(), Equals(""));
}

TEST_CASE("an HDQ driver that works only on a typical part is told so on that part") {
  const auto [driver, failing, advice] = GENERATE(table<HdqDriver, int, std::string>({
      {{.sample_us = 100}, BQEMU_FAST, "a 0 may be over at 80us: sample 50us to 80us after the"},
      {{.sample_us = 45}, BQEMU_SLOW, "a 1 may still be low at 50us: sample 50us to 80us after"},
      {{.listen_from_us = 280}, BQEMU_FAST, "the answer may start after 190us: release the line"},
  }));
  CAPTURE(advice);
  for (const int corner : {int{BQEMU_TYPICAL}, failing}) {
    const OpenGauge gauge("chip bq2019", corner);
    CHECK((driver.read(kClr) == kClrAtPowerOn) == (corner == BQEMU_TYPICAL));
    check_only_warning(advice);
  }
}

TEST_CASE("a time-out that is too short shows on the slow part") {
  const HdqDriver driver{.most_polls = 1600};  // until 310 us
  const OpenGauge gauge("chip bq2019", BQEMU_SLOW);
  CHECK_FALSE(driver.read(kClr));
  check_only_warning("t(RSPS): the host gives up 309.9us after its last bit fell");
}

TEST_CASE("a sample soon after the fall is not taken for a measurement of the pulse") {
  const OpenGauge gauge("chip bq2019");
  const Style style = GENERATE(Style::Polls, Style::Sleeps);
  CHECK(HdqDriver{.style = style, .sample_us = 20}.read(kClr) == 0);
  check_only_warning("t(DW1): the host samples the chip's bit 20");
}

TEST_CASE("a driver that samples by its own clock alone is told to wait for each fall") {
  const OpenGauge gauge("chip bq2019");
  HdqDriver{.listen_from_us = 365}.ask(kClr);
  unsigned value = 0;
  for (int i = 0; i < 8; ++i, bqemu_delay_us(205)) value |= bqemu_read_pin() << i;
  CHECK(value == kClrAtPowerOn);
  check_only_warning("starts to listen 365us after its last bit fell, and misses the fall");
}

TEST_CASE("a loop too slow for a pulse is told how often to poll") {
  const OpenGauge gauge("chip bq2019");
  HdqDriver{.poll_us = 45}.read(kClr);
  check_only_warning("poll at least every 10us");
}

TEST_CASE("a fault that this part forgives does not hide the one that fails the read") {
  const OpenGauge gauge("chip bq2019");
  HdqDriver{.listen_from_us = 250}.ask(kClr);
  REQUIRE(HdqDriver{}.await(0));
  bqemu_delay_us(65);
  bqemu_read_pin();
  bqemu_delay_us(100);
  CHECK_FALSE(HdqDriver{.poll_us = 1, .most_polls = 30}.await(0));
  bqemu_delay_us(GENERATE(0, 3000));
  CHECK(warned_of() == Parameters{"t(RSPS)", "t(CYCD)"});
  CHECK_THAT(warnings(), ContainsSubstring("t(CYCD): the host gives up 19"));
}

TEST_CASE("an HDQ driver with two faults is told of both, and of no consequence") {
  const auto [driver, told] = GENERATE(table<HdqDriver, Parameters>({
      {{.listen_from_us = 280, .sample_us = 100}, {"t(RSPS)", "t(DW0)"}},
      {{.listen_from_us = 390, .sample_us = 20}, {"t(RSPS)", "t(DW1)"}},
      {{.listen_from_us = 250, .most_polls = 200}, {"t(RSPS)", "t(RSPS)"}},
      {{.listen_from_us = 450}, {"t(RSPS)"}},
      {{.sample_us = 230}, {"t(DW0)"}},
  }));
  const OpenGauge gauge("chip bq2019");
  driver.read(kClr);
  bqemu_delay_us(3000);
  INFO(warnings());
  CHECK(warned_of() == told);
}

TEST_CASE("a bq2016's driver is told to listen from 190 us") {
  const OpenGauge gauge(GENERATE("chip bq2016", "chip bq2016 response=190us"));
  HdqDriver{.listen_from_us = 300}.read(0x0F);
  check_only_warning("the answer may start after 190us: release the line and poll from 190us on");
}

TEST_CASE("an answer that nobody reads is reported, unless a break ends it") {
  const OpenGauge gauge("chip bq2019");
  HdqDriver{.listen_from_us = 200}.ask(kClr);
  pulse(200, 250);
  CHECK_THAT(warnings(), Equals(""));
  HdqDriver{}.ask(kClr);
  bqemu_delay_us(10'000);
  CHECK(bqemu_read_pin() == 1);
  check_only_warning("missed pulse: nobody samples bit 0 of the answer");
}

}  // namespace
}  // namespace bqemu::test
