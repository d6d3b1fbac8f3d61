/* All that the drivers need of the hardware. On a microcontroller these are GPIO and timer calls.
 */
#ifndef PIN_H
#define PIN_H

#include <bqemu/hal.h>

#define pin_pull_low bqemu_pull_low
#define pin_release bqemu_release
#define pin_is_high bqemu_read_pin
#define delay_us bqemu_delay_us

#endif
