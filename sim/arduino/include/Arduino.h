/* An Arduino Uno with a pin on the simulated bus, for a library under test.
 *
 * Open a bench with bqemu_open() first. Each call takes the time that it does on a 16 MHz AVR,
 * and the code between calls takes none. There is one board, so use it from one thread. */
#ifndef Arduino_h
#define Arduino_h

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/pgmspace.h>
#include <binary.h>
#include <bqemu/hal.h>
#include <math.h>
#include <pins_arduino.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Puts this pin alone on the bus. Until then every pin but LED_BUILTIN stands for it. */
void bqemu_arduino_bus_pin(uint8_t pin);

#define LOW 0
#define HIGH 1
#define INPUT 0
#define OUTPUT 1
#define INPUT_PULLUP 2

void pinMode(uint8_t pin, uint8_t mode);
void digitalWrite(uint8_t pin, uint8_t level);
int digitalRead(uint8_t pin);
unsigned long pulseIn(uint8_t pin, uint8_t level, unsigned long timeout_us);
unsigned long pulseInLong(uint8_t pin, uint8_t level, unsigned long timeout_us);

/* The same in the time of an access to the port's registers. */
void pinModeFast(uint8_t pin, uint8_t mode);
void digitalWriteFast(uint8_t pin, uint8_t level);
int digitalReadFast(uint8_t pin);

void delay(unsigned long milliseconds);
void delayMicroseconds(unsigned int microseconds); /* overflows above 16383, as on an Uno */

/* For millis() and micros(). The second goes in steps of 4. */
unsigned long bqemu_arduino_millis(void);
unsigned long bqemu_arduino_micros(void);

#if !defined(__cplusplus) || defined(BQEMU_PLAIN_CLOCKS)
uint32_t millis(void);
uint32_t micros(void);
#endif

#define CHANGE 1
#define FALLING 2
#define RISING 3

/* `number` is digitalPinToInterrupt(2 or 3). The handler ends with its bench. */
void attachInterrupt(uint8_t number, void (*handler)(void), int mode);
void detachInterrupt(uint8_t number);

static inline void interrupts(void) {
  sei();
}
static inline void noInterrupts(void) {
  cli();
}

/* Takes the time of a call, so that a loop which waits for a handler moves on. */
static inline void yield(void) {
  bqemu_spin_ns(500);
}

#ifdef __cplusplus
}
#endif

/* The OneWire library uses the port's registers on an AVR. On a processor that it does not know it
 * falls back on pin calls, and samples too late. This stands in for its header of processors. */
#define OneWire_Direct_GPIO_h
typedef unsigned int IO_REG_TYPE;
#define IO_REG_BASE_ATTR __attribute__((unused))
#define IO_REG_MASK_ATTR
#define PIN_TO_BASEREG(pin) (0)
#define PIN_TO_BITMASK(pin) (pin)
#define DIRECT_READ(base, pin) digitalReadFast(pin)
#define DIRECT_WRITE_LOW(base, pin) digitalWriteFast(pin, LOW)
#define DIRECT_WRITE_HIGH(base, pin) digitalWriteFast(pin, HIGH)
#define DIRECT_MODE_INPUT(base, pin) pinModeFast(pin, INPUT)
#define DIRECT_MODE_OUTPUT(base, pin) pinModeFast(pin, OUTPUT)

typedef bool boolean;
typedef uint8_t byte;
typedef uint16_t word;

#define bit(index) (1UL << (index))
#define bitRead(value, index) (((value) >> (index)) & 1)
#define bitSet(value, index) ((value) |= bit(index))
#define bitClear(value, index) ((value) &= ~bit(index))
#define bitToggle(value, index) ((value) ^= bit(index))
#define bitWrite(value, index, level) ((level) ? bitSet(value, index) : bitClear(value, index))
#define lowByte(value) ((uint8_t)(value))
#define highByte(value) ((uint8_t)((value) >> 8))
#define constrain(value, least, most) \
  ((value) < (least) ? (least) : (value) > (most) ? (most) : (value))

#define clockCyclesPerMicrosecond() (F_CPU / 1000000L)
#define clockCyclesToMicroseconds(cycles) ((cycles) / clockCyclesPerMicrosecond())
#define microsecondsToClockCycles(time) ((time) * clockCyclesPerMicrosecond())

#ifdef __cplusplus
extern "C++" {
#include <HardwareSerial.h>
#include <bqemu_clock_reading.h>

#ifndef BQEMU_PLAIN_CLOCKS
constexpr bqemu::arduino::Clock<bqemu_arduino_millis> millis{};
constexpr bqemu::arduino::Clock<bqemu_arduino_micros> micros{};
#endif

inline unsigned long pulseIn(uint8_t pin, uint8_t level) {
  return pulseIn(pin, level, 1000000);
}
inline unsigned long pulseInLong(uint8_t pin, uint8_t level) {
  return pulseInLong(pin, level, 1000000);
}

inline long map(long value, long from_low, long from_high, long to_low, long to_high) {
  return (value - from_low) * (to_high - to_low) / (from_high - from_low) + to_low;
}

inline word makeWord(uint16_t value) {
  return value;
}
inline word makeWord(uint8_t high, uint8_t low) {
  return static_cast<word>(high << 8 | low);
}
#define word(...) makeWord(__VA_ARGS__)

/* Not macros, which would break the standard library's headers. */
template <typename A, typename B>
auto min(A a, B b) -> decltype(a + b) {
  return b < a ? b : a;
}
template <typename A, typename B>
auto max(A a, B b) -> decltype(a + b) {
  return a < b ? b : a;
}
}
#endif

#endif
