/* avr-libc's delay loops. */
#ifndef BQEMU_UTIL_DELAY_H
#define BQEMU_UTIL_DELAY_H

#include <bqemu/hal.h>

static inline void _delay_us(double microseconds) {
  for (; microseconds > 1e6; microseconds -= 1e6) bqemu_spin_ns(1000000000);
  if (microseconds > 0) bqemu_spin_ns((uint32_t)(microseconds * 1000));
}

static inline void _delay_ms(double milliseconds) {
  _delay_us(milliseconds * 1000);
}

#endif
