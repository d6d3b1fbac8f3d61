/* One bq2023 on SDQ. Each function returns false for a missing gauge or a wrong CRC. */
#ifndef SDQ_H
#define SDQ_H

#include <stdbool.h>
#include <stdint.h>

bool sdq_read_rom(uint8_t rom[8]);

/* From `address` to the end of its page, which is at most 32 bytes. */
bool bq2023_read_page(uint16_t address, uint8_t* data);

/* A counter, from the address of its low byte. */
bool bq2023_read_counter(uint16_t address, uint16_t* count);

/* A byte of flash. Also false if it does not read back. */
bool bq2023_program(uint8_t address, uint8_t value);

#endif
