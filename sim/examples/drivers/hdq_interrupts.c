/* An HDQ read from a timer and an edge interrupt. No handler waits. */

#include "hdq.h"
#include "pin.h"

enum { kBreakUs = 200, kRecoveryUs = 50, kOneUs = 38, kZeroUs = 120, kCycleUs = 200 };
enum { kSampleUs = 60, kTimeoutUs = 500, kEndOfBitUs = 200 };

static struct {
  uint8_t command, value;
  int bit; /* -1 is the break */
  void (*done)(int value);
} transfer;

static void time_out(void* unused) {
  (void)unused;
  pin_on_edge(NULL);
  transfer.done(-1);
}

static void finish(void* unused) {
  (void)unused;
  transfer.done(transfer.value);
}

static void sample(void* unused) {
  (void)unused;
  if (pin_is_high()) transfer.value |= (uint8_t)(1 << transfer.bit);
  if (++transfer.bit < 8) {
    timer_start(kTimeoutUs, time_out);
  } else {
    pin_on_edge(NULL);
    timer_start(kEndOfBitUs, finish);
  }
}

static void take_edge(int level, void* unused) {
  (void)unused;
  if (level) return;
  timer_stop(time_out);
  timer_start(kSampleUs, sample);
}

static uint32_t low_us(void) {
  if (transfer.bit < 0) return kBreakUs;
  return (transfer.command >> transfer.bit & 1) ? kOneUs : kZeroUs;
}

static void end_pulse(void* unused);

static void start_pulse(void* unused) {
  (void)unused;
  pin_pull_low();
  timer_start(low_us(), end_pulse);
}

static void end_pulse(void* unused) {
  (void)unused;
  pin_release();
  if (transfer.bit < 7) {
    timer_start(transfer.bit < 0 ? kRecoveryUs : kCycleUs - low_us(), start_pulse);
    ++transfer.bit;
  } else {
    /* The answer may start before the last bit's cycle is over. */
    transfer.bit = 0;
    pin_on_edge(take_edge);
    timer_start(kTimeoutUs, time_out);
  }
}

void hdq_start_read(uint8_t address, void (*done)(int value)) {
  transfer.command = address;
  transfer.value = 0;
  transfer.bit = -1;
  transfer.done = done;
  start_pulse(NULL);
}
