/* ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { ... } runs with interrupts off, however it is left. */
#ifndef BQEMU_UTIL_ATOMIC_H
#define BQEMU_UTIL_ATOMIC_H

#include <bqemu/hal.h>

static inline void bqemu_leave_atomic_block(const int* masked) {
  bqemu_mask_interrupts(*masked);
}

#define ATOMIC_RESTORESTATE 1
#define ATOMIC_FORCEON 0
#define ATOMIC_BLOCK(restores)                                                       \
  for (int bqemu_masked __attribute__((unused, cleanup(bqemu_leave_atomic_block))) = \
           bqemu_mask_interrupts(1) & (restores),                                    \
                                               bqemu_once = 1;                       \
       bqemu_once; bqemu_once = 0)

#endif
