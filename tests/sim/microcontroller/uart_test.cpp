// Drivers that make each bit from one character of a UART.

#include <vector>

#include "sim/driver_advice/c_drivers.hpp"

namespace bqemu::test {
namespace {

int echo_of(unsigned byte) {
  bqemu_uart_write(static_cast<std::uint8_t>(byte));
  return bqemu_uart_read(2000);
}

// 0x55 on every bq2023.
unsigned one_wire_profile(unsigned baud) {
  bqemu_uart_open(9600, 1);
  CHECK(echo_of(0xF0) != 0xF0);
  bqemu_uart_open(baud, 1);
  unsigned byte = 0;
  for (const unsigned sent : {0xCC, 0x99, 0xFF}) {
    byte = 0;
    for (int i = 0; i < 8; ++i) byte |= (echo_of((sent >> i & 1) * 0xFF) == 0xFF ? 1U : 0U) << i;
  }
  return byte;
}

// The break comes from the pin, as it does where a UART cannot make one.
void ask_by_uart(unsigned baud, unsigned address) {
  pulse(200, 250);
  bqemu_uart_open(baud, 2);
  for (int i = 0; i < 8; ++i) bqemu_uart_write((address >> i & 1) != 0 ? 0xFE : 0xC0);
}

TEST_CASE("a 1-Wire UART driver reads a bq2023 at every corner without a warning") {
  const OpenGauge gauge("chip bq2023", each_corner());
  CHECK(one_wire_profile(115'200) == 0x55);
  CHECK_THAT(warnings(), Equals(""));
  CHECK_THAT(bqemu_causes(), Equals(""));
}

TEST_CASE("a UART at the wrong rate is warned, and told its rate") {
  const bool hdq = GENERATE(true, false);
  const OpenGauge gauge(hdq ? "chip bq2019" : "chip bq2023", each_corner());
  if (hdq) {
    ask_by_uart(115'200, 0x63);
  } else {
    one_wire_profile(57'600);
  }
  bqemu_delay_us(3000);
  CHECK_FALSE(warnings().empty());
  CHECK_THAT(bqemu_causes(), ContainsSubstring(hdq ? "115200" : "57600"));
}

TEST_CASE("a receive interrupt gets the echoes and then the answer") {
  const OpenGauge gauge("chip bq2019", each_corner());
  std::vector<std::uint8_t> bytes;
  bqemu_uart_on_byte(
      [](std::uint8_t byte, void* all) { static_cast<decltype(bytes)*>(all)->push_back(byte); },
      &bytes);
  ask_by_uart(57'600, 0x63);
  while (bqemu_wait_for_interrupt(1000) != 0) continue;
  REQUIRE(bytes.size() == 16);
  unsigned both = 0;
  for (int i = 0; i < 16; ++i) both |= (bytes[i] >= 0xF8 ? 1U : 0U) << i;
  CHECK(both == 0x6063);
  CHECK(bqemu_uart_read(0) == -1);
  CHECK_THAT(warnings(), Equals(""));
}

TEST_CASE("a UART's calls take the time of their frames and time-outs") {
  const OpenGauge gauge("chip bq2019");
  REQUIRE(bqemu_uart_open(10'000, 2) == BQEMU_OK);
  CHECK(echo_of(0x00) == 0x00);
  CHECK(bqemu_micros() == 1100);
  CHECK(bqemu_uart_read(400) == -1);
  CHECK(bqemu_micros() == 1500);
  for (int i = 0; i <= 1000; ++i) bqemu_uart_read(0);
  CHECK(bqemu_micros() == 1600);
}

TEST_CASE("a closed UART hears nothing, and a bad format is refused") {
  const OpenGauge gauge("chip bq2019");
  bqemu_uart_open(57'600, 2);
  bqemu_uart_close();
  pulse(200, 500);
  bqemu_uart_write(0xFE);
  CHECK_THAT(bqemu_error(), Equals("the UART is not open"));
  CHECK(bqemu_uart_open(0, 1) == BQEMU_BAD_INPUT);
  CHECK(bqemu_uart_open(9600, 3) == BQEMU_BAD_INPUT);
  bqemu_uart_open(57'600, 2);
  CHECK(bqemu_uart_read(500) == -1);
}

}  // namespace
}  // namespace bqemu::test
