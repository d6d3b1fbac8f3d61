/* These hold off attachInterrupt()'s handler, but not `fault stretch`. */
#ifndef BQEMU_AVR_INTERRUPT_H
#define BQEMU_AVR_INTERRUPT_H

#include <avr/io.h>

#ifdef __cplusplus
extern "C" {
#endif

void sei(void);
void cli(void);

#ifdef __cplusplus
}
#endif

#endif
