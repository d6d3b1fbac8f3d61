// Answers each line at the console with the bq2019's counters and its temperature in kelvin.
#include "board.h"
#include "hdq.h"

enum { TEMP = 0x60, CCR = 0x6B, DCR = 0x6D };

static void print(const char* text) {
  while (*text != '\0') uart_write(CONSOLE, (uint8_t)*text++);
}

static void print_number(int32_t number) {
  if (number >= 10) print_number(number / 10);
  uart_write(CONSOLE, (uint8_t)('0' + number % 10));
}

static void report(void) {
  const int32_t discharge = hdq_read_pair(DCR);
  const int32_t charge = discharge < 0 ? -1 : hdq_read_pair(CCR);
  const int32_t kelvin = charge < 0 ? -1 : hdq_read_pair(TEMP);
  if (kelvin < 0) {
    print("no answer\r\n");
    return;
  }
  print("DCR=");
  print_number(discharge);
  print(" CCR=");
  print_number(charge);
  print(" TEMP=");
  print_number(kelvin);
  print("\r\n");
}

int main(void) {
  uart_open(CONSOLE, 115200);
  print("ready\r\n");
  for (;;) {
    const int key = uart_poll(CONSOLE);
    if (key == '\n' || key == '\r') report();
    await_tick();
  }
}
