#include <array>

#include "gauge.hpp"

extern "C" {
#include "sdq.h"
}

constexpr uint16_t kSdqDcr = 0x10E;

TEST_CASE("The SDQ driver reads the ROM and programs flash within the datasheet's timing") {
  const Gauge gauge("chip bq2023 id=289BCFC8000000");
  std::array<uint8_t, 8> rom{};
  REQUIRE(sdq_read_rom(rom.data()));
  CHECK(rom == std::array<uint8_t, 8>{0x28, 0x9B, 0xCF, 0xC8, 0x00, 0x00, 0x00, 0x3F});
  CHECK(bq2023_program(0x21, 0xA5));
  CHECK(gauge.warnings().empty());
  gauge.run("read 0x21 = 0xA5");
}

TEST_CASE("The SDQ driver works with a slow edge and a gauge whose clock is off") {
  const Gauge gauge("chip bq2023\n fault rise 4us");
  gauge.run(GENERATE("fault timebase +4%", "fault timebase -4%"));
  CHECK(bq2023_program(0x21, 0xA5));
}

TEST_CASE("The SDQ driver notices any flipped bit of a read") {
  const Gauge gauge("chip bq2023");
  std::array<uint8_t, 1> last_byte{};
  for (int bit = 0; bit < 7 * 8; ++bit) {  // two commands, the address, CRC, data, CRC
    CAPTURE(bit);
    gauge.run("fault flip " + std::to_string(bit));
    CHECK_FALSE(bq2023_read_page(0x1F, last_byte.data()));
    CHECK(bq2023_read_page(0x1F, last_byte.data()));
  }
}

TEST_CASE("The SDQ driver is not fooled by a carry between the bytes") {
  const Gauge gauge("chip bq2023\n set sense -24.42mV\n wait 1min\n fault carry DCR");
  uint16_t count = 0;
  REQUIRE(bq2023_read_counter(kSdqDcr, &count));
  CHECK(count == 0x100);
  CHECK(gauge.warnings().empty());
}

TEST_CASE("The SDQ driver notices a slot that an interrupt has stretched") {
  const Gauge gauge("chip bq2023\n fault stretch 40us bit 2");  // a 1 of Skip ROM
  std::array<uint8_t, 1> last_byte{};
  CHECK_FALSE(bq2023_read_page(0x1F, last_byte.data()));
  CHECK(bq2023_read_page(0x1F, last_byte.data()));
}

TEST_CASE("The SDQ driver reports a loss of power while it programs") {
  const Gauge gauge("chip bq2023\n fault power-cut 100us");
  CHECK_FALSE(bq2023_program(0x21, 0xA5));
}

TEST_CASE("The SDQ driver gives up on a dead bus") {
  const Gauge gauge("chip bq2023");
  gauge.run(GENERATE("fault absent", "fault stuck low", "fault stuck high"));
  std::array<uint8_t, 8> rom{};
  CHECK_FALSE(sdq_read_rom(rom.data()));
}
