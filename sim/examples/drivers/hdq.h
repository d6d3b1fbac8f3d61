/* A bq2019 on HDQ. Each function returns false if the gauge does not answer. */
#ifndef HDQ_H
#define HDQ_H

#include <stdbool.h>
#include <stdint.h>

bool hdq_read(uint8_t address, uint8_t* value);
void hdq_write(uint8_t address, uint8_t value);

/* The same read from interrupts, which leaves the processor free. A handler calls `done` with the
 * byte, or with -1. */
void hdq_start_read(uint8_t address, void (*done)(int value));

/* The same read through a UART whose TX and RX are tied to the wire. */
bool hdq_uart_read(uint8_t address, uint8_t* value);

/* A counter, from the address of its low byte. */
bool bq2019_read_counter(uint8_t address, uint16_t* count);

/* A byte of flash page 1 or 2, in spite of the erratum. It overwrites the gauge's RAM if it reads
 * 0xFF at first. */
bool bq2019_read_flash(uint8_t address, uint8_t* value);

/* Also false if the byte does not read back. */
bool bq2019_program(uint8_t address, uint8_t value);

#endif
