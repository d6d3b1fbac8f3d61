/* A microcontroller's view of the simulated bus, for C drivers that bang bits.
 *
 * Each thread has one bench at a time, so the pin functions need no handle. Time passes only in
 * these functions. They never abort: a problem is kept for bqemu_close() and bqemu_error().
 */
#ifndef BQEMU_HAL_H
#define BQEMU_HAL_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The same as the bqemu command's exit status. */
enum bqemu_status { BQEMU_OK = 0, BQEMU_FAILED = 1, BQEMU_BAD_INPUT = 2 };

/* ---- For the driver ---- */

void bqemu_pull_low(void);
void bqemu_release(void);
void bqemu_drive_high(void); /* push-pull, which overpowers the chip */
void bqemu_delay_us(uint32_t microseconds);
void bqemu_delay_ns(uint32_t nanoseconds);

/* Calling either of these again with no time passed takes 100 ns, so a polling loop moves on. */
int bqemu_read_pin(void);
uint64_t bqemu_micros(void);

/* ---- For the test ---- */

/* Starts a bench from the text of a script, such as "chip bq2019". It replaces an open one. */
enum bqemu_status bqemu_open(const char* script);

/* Runs more statements, such as "set sense -20mV\n wait 1h", "fault flip 3" or "read CLR = 0x60".
 */
enum bqemu_status bqemu_run(const char* statements);

/* Records from now until bqemu_close(): F.fst or F.vcd, and a GTKWave view of it as F.gtkw. */
enum bqemu_status bqemu_record(const char* waveform);

/* The protocol monitor's warnings so far, one a line; empty if the host kept to the datasheet. */
const char* bqemu_warnings(void);

/* Saves flash images and the waveform. Returns the worst status since bqemu_open(). */
enum bqemu_status bqemu_close(void);

/* What went wrong last; empty if nothing has since bqemu_open(). Both strings are valid until the
 * thread's next call. */
const char* bqemu_error(void);

#ifdef __cplusplus
}
#endif

#endif
