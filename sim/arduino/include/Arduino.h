/* An Arduino Uno with a pin on the simulated bus, for a library under test.
 *
 * Open a bench with bqemu_open() first. Each call takes the time that it does on a 16 MHz AVR,
 * and the code between calls takes none. There is one board, so use it from one thread. */
#ifndef Arduino_h
#define Arduino_h

#include <avr/pgmspace.h>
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

/* The same in the time of an access to the port's registers. */
void pinModeFast(uint8_t pin, uint8_t mode);
void digitalWriteFast(uint8_t pin, uint8_t level);
int digitalReadFast(uint8_t pin);

void delay(unsigned long milliseconds);
void delayMicroseconds(unsigned int microseconds);
uint32_t millis(void);
uint32_t micros(void); /* in steps of 4 */

/* No interrupt comes, unless by `fault stretch`, which these do not hold off. */
static inline void interrupts(void) {}
static inline void noInterrupts(void) {}
static inline void sei(void) {}
static inline void cli(void) {}
static inline void yield(void) {}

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

#define _BV(index) (1 << (index))
#define _SFR_BYTE(reg) (reg)
#define bit(index) (1UL << (index))
#define bitRead(value, index) (((value) >> (index)) & 1)
#define bitSet(value, index) ((value) |= bit(index))
#define bitClear(value, index) ((value) &= ~bit(index))
#define bitWrite(value, index, level) ((level) ? bitSet(value, index) : bitClear(value, index))
#define lowByte(value) ((uint8_t)(value))
#define highByte(value) ((uint8_t)((value) >> 8))
#define constrain(value, least, most) \
  ((value) < (least) ? (least) : (value) > (most) ? (most) : (value))

/* B00000000 to B11111111 */
#define BQEMU_BITS_1(name, value) name##0 = 2 * (value), name##1 = 2 * (value) + 1
#define BQEMU_BITS_2(name, value) \
  BQEMU_BITS_1(name##0, 2 * (value)), BQEMU_BITS_1(name##1, 2 * (value) + 1)
#define BQEMU_BITS_4(name, value)                                               \
  BQEMU_BITS_2(name##00, 4 * (value)), BQEMU_BITS_2(name##01, 4 * (value) + 1), \
      BQEMU_BITS_2(name##10, 4 * (value) + 2), BQEMU_BITS_2(name##11, 4 * (value) + 3)
#define BQEMU_BITS_6(name, value)                                               \
  BQEMU_BITS_4(name##00, 4 * (value)), BQEMU_BITS_4(name##01, 4 * (value) + 1), \
      BQEMU_BITS_4(name##10, 4 * (value) + 2), BQEMU_BITS_4(name##11, 4 * (value) + 3)
enum { BQEMU_BITS_6(B00, 0), BQEMU_BITS_6(B01, 1), BQEMU_BITS_6(B10, 2), BQEMU_BITS_6(B11, 3) };

#ifdef __cplusplus
extern "C++" {
#include <Print.h>

inline unsigned long pulseIn(uint8_t pin, uint8_t level) {
  return pulseIn(pin, level, 1000000);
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
