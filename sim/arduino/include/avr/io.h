/* An ATmega328P's ports B, C and D, and its status register, in which only the I bit counts. */
#ifndef BQEMU_AVR_IO_H
#define BQEMU_AVR_IO_H

#include <pins_arduino.h>

#define _BV(index) (1 << (index))
#define _SFR_BYTE(reg) (reg)
#define bit_is_set(reg, index) ((reg) & _BV(index))
#define bit_is_clear(reg, index) (!bit_is_set(reg, index))
#define loop_until_bit_is_set(reg, index) \
  while (bit_is_clear(reg, index)) continue
#define loop_until_bit_is_clear(reg, index) \
  while (bit_is_set(reg, index)) continue

#ifdef BQEMU_HAS_PORT_REGISTERS
#define PINB (*portInputRegister(2))
#define DDRB (*portModeRegister(2))
#define PORTB (*portOutputRegister(2))
#define PINC (*portInputRegister(3))
#define DDRC (*portModeRegister(3))
#define PORTC (*portOutputRegister(3))
#define PIND (*portInputRegister(4))
#define DDRD (*portModeRegister(4))
#define PORTD (*portOutputRegister(4))
#define SREG (*bqemu_arduino_status_register())
#endif

#define SREG_I 7

/* PD2, PIND2, DDD2, PORTD2 and so on: the numbers of the bits. */
#define BQEMU_BIT_NUMBERS(of) enum { of##0, of##1, of##2, of##3, of##4, of##5, of##6, of##7 }
BQEMU_BIT_NUMBERS(PB);
BQEMU_BIT_NUMBERS(PINB);
BQEMU_BIT_NUMBERS(DDB);
BQEMU_BIT_NUMBERS(PORTB);
BQEMU_BIT_NUMBERS(PC);
BQEMU_BIT_NUMBERS(PINC);
BQEMU_BIT_NUMBERS(DDC);
BQEMU_BIT_NUMBERS(PORTC);
BQEMU_BIT_NUMBERS(PD);
BQEMU_BIT_NUMBERS(PIND);
BQEMU_BIT_NUMBERS(DDD);
BQEMU_BIT_NUMBERS(PORTD);

#endif
