/* A microcontroller's view of the simulated bus, for C drivers that bang bits.
 *
 * Each thread has one bench at a time, so the pin functions need no handle. Time passes only in
 * these functions. They never abort: a problem is kept for bqemu_close() and bqemu_error().
 *
 * A bench that is still open when its thread or the program ends is closed then. A failure that no
 * bqemu_close() has returned by then is printed, and becomes the exit status in place of 0.
 */
#ifndef BQEMU_HAL_H
#define BQEMU_HAL_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The same as the bqemu command's exit status. */
enum bqemu_status { BQEMU_OK = 0, BQEMU_FAILED = 1, BQEMU_BAD_INPUT = 2 };

/* A part's bus timing: as most have it, or the datasheet's earliest or latest. */
enum bqemu_corner { BQEMU_TYPICAL, BQEMU_FAST, BQEMU_SLOW, BQEMU_CORNERS /* how many */ };

enum bqemu_transfer_kind { BQEMU_OTHER, BQEMU_READ, BQEMU_WRITE, BQEMU_ERASE };

/* An HDQ command with its byte, or everything from one SDQ reset to the next. */
struct bqemu_transfer {
  uint64_t start_ns, end_ns;
  enum bqemu_transfer_kind kind;
  int32_t address;     /* of the first byte; -1 if there is none */
  const uint8_t* data; /* without CRCs, codes and read-backs */
  size_t size;
  const char* text; /* "read CLR = 0x60" */
};

/* ---- For the driver ---- */

void bqemu_pull_low(void);
void bqemu_release(void);
void bqemu_drive_high(void); /* push-pull, which overpowers the chip */
void bqemu_delay_us(uint32_t microseconds);
void bqemu_delay_ns(uint32_t nanoseconds);

/* A delay loop that counts cycles: the time that handlers take meanwhile comes on top. */
void bqemu_spin_ns(uint32_t nanoseconds);

/* Calling either of these again with no time passed takes the time of a poll, so that a
 * polling loop moves on. */
int bqemu_read_pin(void);
uint64_t bqemu_micros(void);

/* Sleeps until the line is at this level, as with an edge interrupt. 0 if it timed out. */
int bqemu_wait_for_pin(int level, uint32_t timeout_us);

/* ---- Interrupts ----
 *
 * Handlers run during any call in which time passes, one at a time. They may drive and read the
 * pin, delay, use the UART and arm a timer. They end with their bench. */

/* Calls `handler` with the new level after every edge of the wire, the driver's own too. NULL ends
 * that. While the call for a fall is still to come another fall is lost, and likewise a rise. */
void bqemu_on_edge(void (*handler)(int level, void* user), void* user);

/* Calls `handler` once. Up to 10000 timers can run at a time. */
void bqemu_after_us(uint32_t us, void (*handler)(void* user), void* user);

/* Stops the timers that were given this handler and this `user`. */
void bqemu_cancel_timer(void (*handler)(void* user), void* user);

/* Holds handlers back, or with 0 runs those that are due. Returns the setting before. */
int bqemu_mask_interrupts(int masked);

/* Sleeps until a handler has run. 0 if it timed out. */
int bqemu_wait_for_interrupt(uint32_t timeout_us);

/* ---- A UART, with TX and RX tied to the wire ---- */

/* 8 data bits, no parity, and 1 or 2 stop bits. Call it again to change the rate. */
enum bqemu_status bqemu_uart_open(uint32_t baud, int stop_bits);

/* Returns when the stop bits are over. The receiver gets the echo. */
void bqemu_uart_write(uint8_t byte);

/* The oldest byte that has not been read, or -1 after a time-out. */
int bqemu_uart_read(uint32_t timeout_us);

/* A receive interrupt: `handler` gets each byte in place of bqemu_uart_read(). NULL ends that. */
void bqemu_uart_on_byte(void (*handler)(uint8_t byte, void* user), void* user);

/* Turns the receiver off, and drops what it holds. */
void bqemu_uart_close(void);

/* ---- For the test ---- */

/* Starts a bench from the text of a script, such as "chip bq2019". It ends an open one, and keeps
 * that one's failures for the next bqemu_close(). */
enum bqemu_status bqemu_open(const char* script);

/* The same with every chip at a corner, from 0 to BQEMU_CORNERS - 1. */
enum bqemu_status bqemu_open_at(const char* script, int corner);

/* "typical", "fast" or "slow"; empty for anything else. */
const char* bqemu_corner_name(int corner);

/* What one turn of a polling loop takes on your processor: 1 ns to 1 ms. It is 100 ns on a new
 * bench. */
enum bqemu_status bqemu_set_poll_ns(uint32_t nanoseconds);

/* From an edge, a timer's end or a received byte to the start of its handler: up to 1 s. It is 0 on
 * a new bench. */
enum bqemu_status bqemu_set_interrupt_latency_ns(uint32_t nanoseconds);

/* Runs more statements, such as "set sense -20mV\n wait 1h", "fault flip 3" or "read CLR = 0x60".
 */
enum bqemu_status bqemu_run(const char* statements);

/* A register or a true value, such as "DCR" or "soc_percent", as the statement `peek` gives it. */
enum bqemu_status bqemu_peek(const char* name, double* value);

/* Records from now until bqemu_close(): F.fst or F.vcd, and a GTKWave view of it as F.gtkw. */
enum bqemu_status bqemu_record(const char* waveform);

/* This bench leaves its flash image files as they are, so the next starts from the same flash. */
enum bqemu_status bqemu_discard_flash(void);

/* The warnings so far, one a line: about the statements, such as a saturated input, and then the
 * protocol monitor's. Ask when the driver has returned: one that is still waiting looks as if it
 * had given up. After bqemu_close() they are those of the closed bench. */
const char* bqemu_warnings(void);

/* Likewise the likely causes, likeliest first. Each line starts with the cause's id. */
const char* bqemu_causes(void);

/* What the statements of the last open or bqemu_run() print, such as "read CLR": the first MiB. */
const char* bqemu_readings(void);

/* The latest 1000 transfers as the monitor decoded them, oldest first and one a line. */
const char* bqemu_transfers(void);

/* The same as an array, whose length goes to `count`. */
const struct bqemu_transfer* bqemu_transfer_list(size_t* count);

/* Saves flash images and the waveform. Returns the worst status of this bench, and of those
 * before it that were not ended by bqemu_close(). */
enum bqemu_status bqemu_close(void);

/* What went wrong last; empty if nothing has since bqemu_open(), unless bqemu_close() has returned
 * an earlier failure. Each text and list is valid until the thread asks for it again or opens a
 * bench, and this one until its next call. */
const char* bqemu_error(void);

#ifdef __cplusplus
}
#endif

#endif
