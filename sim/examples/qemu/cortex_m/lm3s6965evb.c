// A Stellaris, whose UART is a PL011.
#include "board.h"

#define UART(uart, offset) REGISTER(0x4000C000 + 0x1000 * (uart) + (offset))

enum { DATA = 0x00, FLAGS = 0x18, DIVIDER = 0x24, FRACTION = 0x28, FORMAT = 0x2C, CONTROL = 0x30 };
enum { RX_EMPTY = 1 << 4, TX_FULL = 1 << 5 };
enum { TWO_STOP_BITS = 1 << 3, FIFOS = 1 << 4, EIGHT_BITS = 3 << 5 };
enum { ENABLE = 1, TX_ENABLE = 1 << 8, RX_ENABLE = 1 << 9 };

const uint32_t clock_hz = 12500000;

void uart_open(enum uart uart, uint32_t baud) {
  const uint32_t sixty_fourths = 4 * clock_hz / baud;
  UART(uart, DIVIDER) = sixty_fourths / 64;
  UART(uart, FRACTION) = sixty_fourths % 64;
  UART(uart, FORMAT) = EIGHT_BITS | FIFOS | TWO_STOP_BITS;
  UART(uart, CONTROL) = ENABLE | TX_ENABLE | RX_ENABLE;
}

void uart_write(enum uart uart, uint8_t byte) {
  while (UART(uart, FLAGS) & TX_FULL) continue;
  UART(uart, DATA) = byte;
}

int uart_poll(enum uart uart) {
  return UART(uart, FLAGS) & RX_EMPTY ? -1 : (uint8_t)UART(uart, DATA);
}
