// An STM32F405, with USART1 and USART2.
#include "board.h"

#define UART(uart, offset) REGISTER(((uart) == CONSOLE ? 0x40011000 : 0x40004400) + (offset))

enum { STATUS = 0x00, DATA = 0x04, DIVIDER = 0x08, CONTROL = 0x0C, FORMAT = 0x10 };
enum { RX_FULL = 1 << 5, TX_EMPTY = 1 << 7, TWO_STOP_BITS = 2 << 12 };
enum { RX_ENABLE = 1 << 2, TX_ENABLE = 1 << 3, ENABLE = 1 << 13 };

const uint32_t clock_hz = 168000000;

void uart_open(enum uart uart, uint32_t baud) {
  const uint32_t bus_hz = clock_hz / (uart == CONSOLE ? 2 : 4);
  UART(uart, DIVIDER) = bus_hz / baud;
  UART(uart, FORMAT) = TWO_STOP_BITS;
  UART(uart, CONTROL) = ENABLE | TX_ENABLE | RX_ENABLE;
}

void uart_write(enum uart uart, uint8_t byte) {
  while (!(UART(uart, STATUS) & TX_EMPTY)) continue;
  UART(uart, DATA) = byte;
}

int uart_poll(enum uart uart) {
  return UART(uart, STATUS) & RX_FULL ? (uint8_t)UART(uart, DATA) : -1;
}
