#include "hdq.h"

#include "board.h"

enum { BREAK_BAUD = 9600, BIT_BAUD = 57600 };
enum { BREAK = 0x00, ONE = 0xFE, ZERO = 0xC0, LONGEST_ONE = 0xF8 };

// A real gauge needs a millisecond. This one is a program that shares a machine with others.
enum { PATIENCE_MS = 2000 };

static int receive(void) {
  for (int waited_ms = 0; waited_ms < PATIENCE_MS; ++waited_ms) {
    const int byte = uart_poll(GAUGE);
    if (byte >= 0) return byte;
    await_tick();
  }
  return -1;
}

// Waiting for each echo keeps the bits far enough apart, also with one stop bit.
static int echoes(uint8_t byte) {
  uart_write(GAUGE, byte);
  return receive() == byte;
}

int hdq_read(uint8_t address) {
  uart_open(GAUGE, BREAK_BAUD);
  while (uart_poll(GAUGE) >= 0) continue;  // what is left of a transfer that failed
  if (!echoes(BREAK)) return -1;

  uart_open(GAUGE, BIT_BAUD);
  for (int bit = 0; bit < 8; ++bit) {
    if (!echoes(address >> bit & 1 ? ONE : ZERO)) return -1;
  }
  int value = 0;
  for (int bit = 0; bit < 8; ++bit) {
    const int frame = receive();
    if (frame < 0) return -1;
    value |= (frame > LONGEST_ONE) << bit;
  }
  return value;
}

// The pair is not latched, so it is read again if the high byte moves.
int32_t hdq_read_pair(uint8_t address) {
  int high = hdq_read(address + 1);
  while (high >= 0) {
    const int low = hdq_read(address);
    if (low < 0) break;
    const int high_again = hdq_read(address + 1);
    if (high_again == high) return high << 8 | low;
    high = high_again;
  }
  return -1;
}
