// Hosts in the three styles of Arduino libraries: pin calls, port pointers and OneWire's macros.

#include <Arduino.h>

#include <string>

#include "sim/driver_advice/c_drivers.hpp"

namespace bqemu::test {
namespace {

constexpr uint8_t kPin = 7, kClr = 0x63;

// Pins outlive a bench.
struct Uno : OpenGauge {
  explicit Uno(const std::string& script, int corner = BQEMU_TYPICAL) : OpenGauge(script, corner) {
    bqemu_arduino_bus_pin(kPin);
    pinMode(kPin, INPUT);
  }
};

struct PinCalls {
  void pull(bool low) const { pinMode(kPin, low ? OUTPUT : INPUT); }
  bool is_high() const { return digitalRead(kPin) == HIGH; }
};

// Returns 0xFF when it gives up, as the public ones do.
template <typename Pin>
unsigned hdq_read(const Pin& pin, uint8_t address, unsigned listen_from_us, int most_polls) {
  const auto send = [&](unsigned low_us, unsigned period_us) {
    pin.pull(true);
    delayMicroseconds(low_us);
    pin.pull(false);
    delayMicroseconds(period_us - low_us);
  };
  send(200, 250);
  for (int i = 0; i < 8; i++) send(bitRead(address, i) ? 38 : 120, i < 7 ? 200 : listen_from_us);
  byte value = 0;
  for (int i = 0; i < 8; i++) {
    for (int polls = 0; pin.is_high();) {
      if (++polls == most_polls) return 0xFF;
    }
    delayMicroseconds(60);
    bitWrite(value, i, pin.is_high());
    delayMicroseconds(95);
  }
  delayMicroseconds(100);
  return value;
}

TEST_CASE("pin calls take the time that they do on a 16 MHz AVR") {
  const Uno uno("chip bq2019");
  const auto cycles = [](auto call) {
    const uint64_t start = bqemu_micros();
    for (int i = 0; i < 1600; i++) call();
    return static_cast<double>(bqemu_micros() - start) / 100;
  };
  CHECK_BETWEEN(cycles([] { pinMode(kPin, INPUT); }), 67, 75);
  CHECK_BETWEEN(cycles([] { digitalWrite(kPin, LOW); }), 70, 72);
  CHECK_BETWEEN(cycles([] { digitalRead(kPin); }), 59, 61);
  CHECK_BETWEEN(cycles([] { micros(); }), 46, 48);
  const uint32_t start = millis();
  delay(2500);
  CHECK(millis() - start == 2500);
  CHECK(micros() % 4 == 0);
}

TEST_CASE("255 polls are long enough with digitalRead, at every corner") {
  const Uno uno("chip bq2019", each_corner());
  CHECK(hdq_read(PinCalls{}, kClr, 160, 255) == 0x60);
  CHECK_THAT(warnings(), Equals(""));
}

TEST_CASE("an Arduino library that listens late is told so") {
  const Uno uno("chip bq2019");
  CHECK(hdq_read(PinCalls{}, kClr, 370, 255) == 0x61);
  check_only_warning("t(RSPS): the host starts to listen 378");
}

TEST_CASE("only an output on the bus pin drives the line") {
  const Uno uno("chip bq2023");
  pinMode(8, OUTPUT);
  digitalWrite(8, LOW);
  CHECK(digitalRead(kPin) == HIGH);
  CHECK(digitalRead(8) == LOW);
  digitalWrite(kPin, LOW);
  CHECK(digitalRead(kPin) == HIGH);
  pinMode(kPin, OUTPUT);
  CHECK(digitalRead(kPin) == LOW);
  delayMicroseconds(500);
  pinMode(kPin, INPUT_PULLUP);
  CHECK_BETWEEN(pulseIn(kPin, LOW), 119, 121);  // the presence pulse
  CHECK(pulseIn(kPin, LOW, 1000) == 0);
  CHECK_THAT(warnings(), Equals(""));
}

TEST_CASE("OneWire's macros are quick enough for a read slot at every corner") {
  const Uno uno("chip bq2023", each_corner());
  SdqDriver{}.reset();
  SdqDriver::send({0xCC, 0x99});
  byte profile = 0;
  for (int i = 0; i < 8; i++) {
    DIRECT_MODE_OUTPUT(nullptr, kPin);
    DIRECT_WRITE_LOW(nullptr, kPin);
    delayMicroseconds(3);
    DIRECT_MODE_INPUT(nullptr, kPin);
    delayMicroseconds(10);
    bitWrite(profile, i, DIRECT_READ(nullptr, kPin));
    delayMicroseconds(53);
  }
  CHECK(profile == B01010101);
  CHECK_THAT(warnings(), Equals(""));
}

#ifdef BQEMU_HAS_PORT_REGISTERS
struct PortPointers {
  void pull(bool low) const { *mode = low ? *mode | mask : *mode & ~mask; }
  bool is_high() const { return (*input & mask) != 0; }

  volatile uint8_t* input = portInputRegister(digitalPinToPort(kPin));
  volatile uint8_t* mode = portModeRegister(digitalPinToPort(kPin));
  uint8_t mask = digitalPinToBitMask(kPin);
};

TEST_CASE("a library that polls through a pointer to the port is seen at each poll") {
  const Uno uno("chip bq2019");
  const PortPointers pin;
  CHECK(hdq_read(pin, kClr, 180, 400) == 0x60);
  CHECK_THAT(warnings(), Equals(""));
  CHECK(hdq_read(pin, kClr, 180, 100) == 0xFF);
  check_only_warning("t(RSPS): the host gives up 230.3us after");  // a write, and 100 of 8 cycles
}
#endif

TEST_CASE("Print shows numbers as an Arduino does") {
  struct Text : Print {
    size_t write(uint8_t letter) override {
      text += static_cast<char>(letter);
      return 1;
    }
    std::string text;
  } out;
  out.print(word(0x12, 0xAB), HEX);
  out.print(' ');
  out.print(byte{5}, BIN);
  out.print(-12);
  out.print(F(" "));
  out.print(-1, HEX);
  CHECK(out.println(2.5) == 6);
  CHECK(out.text == "12AB 101-12 FFFFFFFF2.50\r\n");
}

}  // namespace
}  // namespace bqemu::test
