/* Reads a bq2019's CLR and DCR, and prints them in hex. With -DSLEEPS it waits for each of the
 * gauge's pulses asleep, and INT0 wakes it. */

#include "board.h"

#ifndef LISTEN_FROM_US
#define LISTEN_FROM_US 180
#endif

enum { kClr = 0x63, kDcrLow = 0x6D, kDcrHigh = 0x6E };

#ifdef SLEEPS
EMPTY_INTERRUPT(INT0_vect)

static void await_fall(void) {
  EICRA = _BV(ISC01);
  EIMSK = _BV(INT0);
  sleep_enable();
  sei();
  sleep_cpu();
  EIMSK = 0;
}
#else
static void await_fall(void) {
  for (uint16_t polls = 0; polls < 2000 && pin_is_high(); polls++) continue;
}
#endif

static void send_command(uint8_t address) {
  pin_pull_low();
  delay_us(200);
  pin_release();
  delay_us(50);
  for (uint8_t i = 0; i < 8; i++, address >>= 1) {
    if (i > 0) delay_us(80);
    pin_pull_low();
    delay_us(40);
    if (address & 1) pin_release();
    delay_us(80);
    pin_release();
  }
  delay_us(LISTEN_FROM_US - 120);
}

static uint8_t read(uint8_t address) {
  send_command(address);
  uint8_t value = 0;
  for (uint8_t i = 0; i < 8; i++) {
    await_fall();
    delay_us(62);
    value = value >> 1 | (pin_is_high() ? 0x80 : 0);
    delay_us(100); /* past the longest 0, and before the earliest next bit */
  }
  delay_us(100);
  return value;
}

int main(void) {
  put_hex(read(kClr));
  uint8_t high, low;
  do {
    high = read(kDcrHigh);
    low = read(kDcrLow);
  } while (high != read(kDcrHigh));
  put(' ');
  put_hex(high);
  put_hex(low);
  halt();
}
