#include "HdqGauge.h"

// Each pin call adds about 4 us to the delay before it.

int HdqGauge::read(uint8_t address) const {
  pulse(200, 50);  // a break
  for (int i = 0; i < 8; i++) {
    const unsigned low_us = bitRead(address, i) ? 36 : 116;
    // The answer may start 190 us into the last bit, so that one is not waited out.
    pulse(low_us, (i == 7 ? 160 : 200) - low_us);
  }
  byte value = 0;
  for (int i = 0; i < 8; i++) {
    if (!awaitLevel(LOW)) return -1;
    delayMicroseconds(56);
    bitWrite(value, i, digitalRead(pin_));
    if (!awaitLevel(HIGH)) return -1;
  }
  delayMicroseconds(200);
  return value;
}

void HdqGauge::pulse(unsigned low_us, unsigned high_us) const {
  pinMode(pin_, OUTPUT);
  delayMicroseconds(low_us);
  pinMode(pin_, INPUT);
  delayMicroseconds(high_us);
}

bool HdqGauge::awaitLevel(int level) const {
  const unsigned long start = micros();
  while (digitalRead(pin_) != level) {
    if (micros() - start > 500) return false;
  }
  return true;
}
