/* An Uno's pins: 0 to 7 are port D, 8 to 13 port B, and 14 to 19 port C. Higher ones exist too. */
#ifndef Pins_Arduino_h
#define Pins_Arduino_h

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define LED_BUILTIN 13
enum { A0 = 14, A1, A2, A3, A4, A5 };

#define NOT_AN_INTERRUPT (-1)
#define digitalPinToInterrupt(pin) ((pin) == 2 ? 0 : (pin) == 3 ? 1 : NOT_AN_INTERRUPT)

uint8_t digitalPinToPort(uint8_t pin);
uint8_t digitalPinToBitMask(uint8_t pin);

/* Each access through these pointers is trapped, which needs this processor. */
#if defined(__x86_64__) && defined(__linux__)
#define BQEMU_HAS_PORT_REGISTERS
volatile uint8_t* portInputRegister(uint8_t port);
#define portModeRegister(port) (portInputRegister(port) + 1)
#define portOutputRegister(port) (portInputRegister(port) + 2)
volatile uint8_t* bqemu_arduino_status_register(void);
#endif

#ifdef __cplusplus
}
#endif

#endif
