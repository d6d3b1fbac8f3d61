/* Reads a bq2023's ROM, and prints it in hex. */

#include "board.h"

#ifndef SAMPLE_US
#define SAMPLE_US 13
#endif

enum { kReadRom = 0x33 };

static bool reset(void) {
  pin_pull_low();
  delay_us(500);
  pin_release();
  delay_us(68);
  const bool present = !pin_is_high();
  delay_us(430);
  return present;
}

static uint8_t exchange(uint8_t byte) {
  for (uint8_t i = 0; i < 8; i++) {
    pin_pull_low();
    delay_us(4);
    if (byte & 1) pin_release();
    delay_us(SAMPLE_US - 4);
    byte = byte >> 1 | (pin_is_high() ? 0x80 : 0);
    delay_us(62 - SAMPLE_US);
    pin_release();
    delay_us(8);
  }
  return byte;
}

int main(void) {
  if (reset()) {
    exchange(kReadRom);
    for (uint8_t i = 0; i < 8; i++) put_hex(exchange(0xFF));
  }
  halt();
}
