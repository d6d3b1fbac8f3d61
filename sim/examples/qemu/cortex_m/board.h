// What the firmware needs of a machine. These files set up only what QEMU models: on a real board
// the clocks and the pins need setting up too.
#pragma once

#include <stdint.h>

#define REGISTER(address) (*(volatile uint32_t*)(address))

enum uart { CONSOLE, GAUGE };

extern const uint32_t clock_hz;

// With 8 data bits, and 2 stop bits if the UART can.
void uart_open(enum uart uart, uint32_t baud);
void uart_write(enum uart uart, uint8_t byte);
int uart_poll(enum uart uart);  // -1 if nothing has come

// Sleeps until the next millisecond begins.
void await_tick(void);
