// What libraries take from an Uno beyond its pin calls: interrupts, registers, clocks and names.

#include <Arduino.h>
#include <util/atomic.h>
#include <util/delay.h>

#include "sim/driver_advice/c_drivers.hpp"

namespace bqemu::test {
namespace {

constexpr uint8_t kInterruptPin = 2;

struct InterruptUno : OpenGauge {
  explicit InterruptUno(int corner = BQEMU_TYPICAL) : OpenGauge("chip bq2019", corner) {
    bqemu_arduino_bus_pin(kInterruptPin);
    pinMode(kInterruptPin, INPUT);
  }
};

volatile unsigned answer = 0, answer_bits = 0;
volatile unsigned long fell_at = 0;

void take_bit(bool bit) {
  answer = answer | (bit ? 1U : 0U) << answer_bits;
  answer_bits = answer_bits + 1;
}

template <unsigned kDelayUs>
void sample_after_fall() {
  delayMicroseconds(kDelayUs);
  take_bit(digitalRead(kInterruptPin) == HIGH);
}

void time_both_edges() {
  if (digitalRead(kInterruptPin) == LOW) {
    fell_at = micros();
  } else {
    take_bit(micros() - fell_at < 65);
  }
}

unsigned read_clr_with(void (*handler)(), int mode) {
  answer = 0;
  answer_bits = 0;
  HdqDriver{}.ask(0x63);
  attachInterrupt(digitalPinToInterrupt(kInterruptPin), handler, mode);
  for (const unsigned long start = millis(); answer_bits < 8 && millis() - start < 5;) continue;
  detachInterrupt(digitalPinToInterrupt(kInterruptPin));
  delay(1);
  return answer;
}

TEST_CASE("libraries built on attachInterrupt read right at every corner") {
  const InterruptUno uno(each_corner());
  CHECK(read_clr_with(sample_after_fall<55>, FALLING) == 0x60);
  CHECK(read_clr_with(time_both_edges, CHANGE) == 0x60);
  SECTION("across the wrap of micros()") {
    bqemu_run("wait 4294958ms");  // the wrap comes in one of the next answers
    for (int i = 0; i < 2; ++i) CHECK(read_clr_with(time_both_edges, CHANGE) == 0x60);
  }
  CHECK_THAT(warnings(), Equals(""));
}

TEST_CASE("the vector and digitalRead make a handler's 78 us too late") {
  const InterruptUno uno(each_corner());
  read_clr_with(sample_after_fall<78>, FALLING);
  check_only_warning("the host samples the chip's bit 84.8us after its fall");
}

TEST_CASE("each mode of attachInterrupt has its own edges, and noInterrupts holds them off") {
  const InterruptUno uno;
  const auto calls = [](uint8_t number, int mode) {
    answer_bits = 0;
    attachInterrupt(number, [] { answer_bits = answer_bits + 1; }, mode);
    for (int i = 0; i < 2; ++i) pulse(200, 250);
    detachInterrupt(number);
    pulse(200, 250);
    return answer_bits;
  };
  CHECK(calls(0, FALLING) == 2);
  CHECK(calls(0, RISING) == 2);
  CHECK(calls(0, CHANGE) == 4);
  CHECK_BETWEEN(calls(0, LOW), 72, 78);  // for 400 us, at 86 cycles and a poll each
  CHECK(calls(1, CHANGE) == 0);          // pin 3 is not on the bus
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
    CHECK(calls(0, CHANGE) == 0);
  }
  CHECK(calls(0, CHANGE) == 4);
  noInterrupts();
  CHECK(calls(0, CHANGE) == 0);
}

#ifdef BQEMU_HAS_PORT_REGISTERS
TEST_CASE("SREG and the ports' registers work, in a handler too") {
  const InterruptUno uno;
  answer_bits = 0;
  attachInterrupt(0, [] { take_bit(bit_is_set(PIND, PD2) != 0); }, FALLING);
  const uint8_t saved = SREG;
  cli();
  CHECK((SREG & _BV(SREG_I)) == 0);
  PORTD = PORTD & ~_BV(PORTD2);
  DDRD = DDRD | _BV(DDD2);
  _delay_us(200);
  CHECK(bit_is_clear(PIND, PIND2));
  CHECK(answer_bits == 0);
  SREG = saved;
  CHECK(answer_bits == 1);
  DDRD = DDRD & ~_BV(DDD2);
  loop_until_bit_is_set(PIND, PD2);
}
#endif

TEST_CASE("delayMicroseconds overflows as on an Uno") {
  const InterruptUno uno;
  const auto takes = [](unsigned us) {
    const uint64_t start = bqemu_micros();
    delayMicroseconds(us);
    return bqemu_micros() - start;
  };
  CHECK(takes(16'383) == 16'383);
  CHECK(takes(20'000) == 20'000 - 16'384);
  CHECK(takes(65'536 + 100) == 100);
}

TEST_CASE("differences of micros() are right across the wrap, in either width") {
  const InterruptUno uno;
  bqemu_run("wait 4294s");  // 967 ms before it
  const unsigned long wide = micros(), deadline = wide + 3'000'000;
  const uint32_t narrow = micros();
  delay(2000);
  const unsigned long later = micros();
  CHECK((micros() - wide) / 1000 == 2000);
  CHECK((micros() - narrow) / 1000 == 2000);
  CHECK((later - wide) / 1000 == 2000);
  CHECK(static_cast<long>(micros() - deadline) / 100'000 == -9);
  delay(600'000);
  CHECK((micros() - wide) / 1'000'000 == 602);
  CHECK(micros() / 1'000'000 == 601);
}

TEST_CASE("a clock is a function of either width, and its reading a number") {
  const InterruptUno uno;
  uint32_t (*const narrow)() = millis;
  unsigned long (*const wide)() = &millis;
  auto due = millis();
  due = due + 30;
  delay(30);
  CHECK(narrow() == due);
  CHECK(wide() == due);
  CHECK(millis() - due == 0);
}

TEST_CASE("Serial1 is a Stream on the bus") {
  const InterruptUno uno(each_corner());
  pulse(200, 250);
  Serial1.begin(57'600, SERIAL_8N2);
  Stream& stream = Serial1;
  CHECK(stream.write("\xFE\xFE\xC0\xC0\xC0\xFE\xFE\xC0") == 8);
  stream.setTimeout(3);
  uint8_t bytes[20];
  REQUIRE(stream.readBytes(bytes, sizeof bytes) == 16);
  unsigned value = 0;
  for (int i = 0; i < 8; ++i) bitWrite(value, i, bytes[8 + i] >= 0xF8);
  CHECK(value == 0x60);
  CHECK_THAT(warnings(), Equals(""));
}

TEST_CASE("pulseInLong times a pulse, and the small helpers compute") {
  const OpenGauge gauge("chip bq2023");
  bqemu_arduino_bus_pin(kInterruptPin);
  pulse(500, 500);
  CHECK_BETWEEN(pulseInLong(kInterruptPin, LOW), 112, 128);  // the presence pulse
  CHECK(pulseInLong(kInterruptPin, LOW, 1000) == 0);

  unsigned value = B101;
  bitToggle(value, 1);
  CHECK(value == B0111);
  CHECK(B11111110 == 254);
  CHECK(map(512, 0, 1023, 0, 255) == 127);
  CHECK(microsecondsToClockCycles(10) == 160);
}

}  // namespace
}  // namespace bqemu::test
