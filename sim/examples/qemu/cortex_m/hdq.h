// HDQ through a UART whose TX and RX are both tied to the bus. Each read gives -1 without an
// answer.
#pragma once

#include <stdint.h>

int hdq_read(uint8_t address);

// The low byte is at `address`, and the high byte after it.
int32_t hdq_read_pair(uint8_t address);
