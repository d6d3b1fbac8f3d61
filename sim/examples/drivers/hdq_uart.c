/* An HDQ read through a UART at 57600 baud with 2 stop bits. Each character is one bit. */

#include "hdq.h"
#include "pin.h"

enum { kOne = 0xFE, kZero = 0xC0, kLeastOne = 0xF8, kTimeoutUs = 1000 };

static bool send_and_drop_echo(uint8_t character) {
  uart_write(character);
  return uart_read(kTimeoutUs) >= 0;
}

bool hdq_uart_read(uint8_t address, uint8_t* value) {
  uart_open(38400, 2); /* a 0x00 is then low for 234 us, which is a break */
  while (uart_read(0) >= 0) continue;
  if (!send_and_drop_echo(0x00)) return false;

  uart_open(57600, 2);
  for (int i = 0; i < 8; i++) {
    if (!send_and_drop_echo((address >> i & 1) ? kOne : kZero)) return false;
  }
  *value = 0;
  for (int i = 0; i < 8; i++) {
    const int character = uart_read(kTimeoutUs);
    if (character < 0) return false;
    if (character >= kLeastOne) *value |= (uint8_t)(1 << i);
  }
  delay_us(100); /* the rest of the gauge's last bit */
  return true;
}
