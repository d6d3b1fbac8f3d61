#include "gauge.hpp"

extern "C" {
#include "hdq.h"
}

constexpr uint8_t kHdqDcr = 0x6D;

TEST_CASE("The HDQ driver reads an hour's discharge within the datasheet's timing") {
  const Gauge gauge("chip bq2019");
  gauge.run("set sense -24.42mV\n wait 1h\n set sense 0V");
  uint16_t count = 0;
  REQUIRE(bq2019_read_counter(kHdqDcr, &count));
  CHECK(count == 8000);
  CHECK(gauge.warnings().empty());
}

TEST_CASE("The HDQ driver works with a slow edge and a gauge whose clock is off") {
  const Gauge gauge("chip bq2019\n fault rise 8us");
  gauge.run(GENERATE("fault timebase +3%", "fault timebase -3%"));
  CHECK(bq2019_program(0x20, 0xA5));
  gauge.run("read 0x20 = 0xA5");
}

TEST_CASE("The HDQ driver is not fooled by a carry between the bytes") {
  const Gauge gauge("chip bq2019\n set sense -24.42mV\n wait 1min\n fault carry DCR");
  uint16_t count = 0;
  REQUIRE(bq2019_read_counter(kHdqDcr, &count));
  CHECK(count == 0x100);
  CHECK(gauge.warnings().empty());
}

TEST_CASE("The HDQ driver reads flash in spite of the erratum") {
  const Gauge gauge("chip bq2019");
  REQUIRE(bq2019_program(0x40, 0x12));
  gauge.run("fault erratum sticky");
  uint8_t value = 0;
  REQUIRE(bq2019_read_flash(0x40, &value));
  CHECK(value == 0x12);
}

TEST_CASE("The HDQ driver gives up on a dead bus") {
  const Gauge gauge("chip bq2019");
  gauge.run(GENERATE("fault absent", "fault stuck low", "fault stuck high"));
  uint8_t value = 0;
  CHECK_FALSE(hdq_read(0x63, &value));
}
