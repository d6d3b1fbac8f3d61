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

TEST_CASE("The interrupt-driven HDQ driver reads while the processor sleeps") {
  const Gauge gauge("chip bq2019\n write 0x10 0xA6");
  bqemu_set_interrupt_latency_ns(GENERATE(0, 5000));
  static volatile int result = 0;
  for (const int expected : {0xA6, -1}) {
    result = 0;
    hdq_start_read(0x10, [](int value) { result = value; });
    while (result == 0) REQUIRE(bqemu_wait_for_interrupt(1000));
    CHECK(int{result} == expected);
    if (expected >= 0) CHECK(gauge.warnings().empty());
    gauge.run("fault absent");
  }
}

TEST_CASE("The UART HDQ driver reads, and notices a missing gauge") {
  const Gauge gauge("chip bq2019\n write 0x10 0xA6");
  uint8_t value = 0;
  REQUIRE(hdq_uart_read(0x10, &value));
  CHECK(value == 0xA6);
  CHECK(gauge.warnings().empty());
  gauge.run("fault absent");
  CHECK_FALSE(hdq_uart_read(0x10, &value));
}

TEST_CASE("The HDQ driver gives up on a dead bus") {
  const Gauge gauge("chip bq2019");
  gauge.run(GENERATE("fault absent", "fault stuck low", "fault stuck high"));
  uint8_t value = 0;
  CHECK_FALSE(hdq_read(0x63, &value));
}
