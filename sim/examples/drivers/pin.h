/* All that the drivers need of the hardware. On a microcontroller, replace this file. */
#ifndef PIN_H
#define PIN_H

#include <bqemu/hal.h>

#define pin_pull_low bqemu_pull_low
#define pin_release bqemu_release
#define pin_is_high bqemu_read_pin
#define delay_us bqemu_delay_us

#define pin_on_edge(handler) bqemu_on_edge(handler, NULL)
#define timer_start(us, handler) bqemu_after_us(us, handler, NULL)
#define timer_stop(handler) bqemu_cancel_timer(handler, NULL)

#define uart_open bqemu_uart_open
#define uart_write bqemu_uart_write
#define uart_read bqemu_uart_read

#endif
