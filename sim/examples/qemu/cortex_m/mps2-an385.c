// Arm's CMSDK UART, which always sends one stop bit.
#include "board.h"

#define UART(uart, offset) REGISTER(0x40004000 + 0x1000 * (uart) + (offset))

enum { DATA = 0x00, STATE = 0x04, CONTROL = 0x08, DIVIDER = 0x10 };
enum { TX_FULL = 1, RX_FULL = 2, TX_ENABLE = 1, RX_ENABLE = 2 };

const uint32_t clock_hz = 25000000;

void uart_open(enum uart uart, uint32_t baud) {
  UART(uart, DIVIDER) = (clock_hz + baud - 1) / baud;
  UART(uart, CONTROL) = TX_ENABLE | RX_ENABLE;
}

void uart_write(enum uart uart, uint8_t byte) {
  while (UART(uart, STATE) & TX_FULL) continue;
  UART(uart, DATA) = byte;
}

int uart_poll(enum uart uart) {
  return UART(uart, STATE) & RX_FULL ? (uint8_t)UART(uart, DATA) : -1;
}
