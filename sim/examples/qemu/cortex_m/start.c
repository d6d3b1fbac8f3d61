#include "board.h"

#define SYSTICK_CONTROL REGISTER(0xE000E010)
#define SYSTICK_RELOAD REGISTER(0xE000E014)

enum { SYSTICK_ENABLE = 1, SYSTICK_INTERRUPT = 2, SYSTICK_CORE_CLOCK = 4 };

extern uint8_t ram_start[], data_end[], bss_end[], data_in_flash[], stack_top[];

int main(void);

void reset(void) {
  const uint8_t* from = data_in_flash;
  for (volatile uint8_t* to = ram_start; to < bss_end; ++to) *to = to < data_end ? *from++ : 0;
  SYSTICK_RELOAD = clock_hz / 1000 - 1;
  SYSTICK_CONTROL = SYSTICK_ENABLE | SYSTICK_INTERRUPT | SYSTICK_CORE_CLOCK;
  main();
}

// The tick is the only interrupt, and only has to wake the core.
static void tick(void) {}

void await_tick(void) {
  __asm__ volatile("wfi");
}

__attribute__((section(".vectors"), used)) static const struct {
  const void* stack;
  void (*reset)(void);
  void (*faults_and_calls[13])(void);
  void (*tick)(void);
} vectors = {.stack = stack_top, .reset = reset, .tick = tick};
