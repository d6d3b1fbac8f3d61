/* An ATmega328P at 16 MHz, with the bus on PD2 and a report on the UART. */
#ifndef BOARD_H
#define BOARD_H

#define F_CPU 16000000UL

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <stdbool.h>
#include <util/delay.h>

#define pin_pull_low() (DDRD |= _BV(PD2))
#define pin_release() (DDRD &= ~_BV(PD2))
#define pin_is_high() ((PIND & _BV(PD2)) != 0)
#define delay_us _delay_us

static inline void put(char letter) {
  UCSR0B = _BV(TXEN0);
  loop_until_bit_is_set(UCSR0A, UDRE0);
  UDR0 = letter;
}

static inline void put_hex(uint8_t byte) {
  put("0123456789ABCDEF"[byte >> 4]);
  put("0123456789ABCDEF"[byte & 15]);
}

/* A sleep that nothing can end stops the simulation. */
static inline void halt(void) {
  put('\n');
  cli();
  sleep_mode();
}

#endif
