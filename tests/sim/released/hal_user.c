#include "hal_user.h"

#include <bqemu/hal.h>

_Static_assert(BQEMU_OK == 0 && BQEMU_FAILED == 1 && BQEMU_BAD_INPUT == 2, "the exit statuses");

enum { kClr = 0x63, kPatienceUs = 1000 };

static void pulse(uint32_t low_us, uint32_t high_us) {
  bqemu_pull_low();
  bqemu_delay_us(low_us);
  bqemu_drive_high();
  bqemu_release();
  bqemu_delay_ns(high_us * 1000);
}

static void await(int level) {
  const uint64_t start = bqemu_micros();
  while (bqemu_read_pin() != level && bqemu_micros() - start < kPatienceUs) bqemu_delay_us(1);
}

int read_clr_in_c(const char* waveform) {
  if (bqemu_open("chip bq2019") != BQEMU_OK || bqemu_record(waveform) != BQEMU_OK) return -1;
  if (bqemu_run("set sense -20mV\n wait 1s") != BQEMU_OK) return -1;

  pulse(200, 50);
  for (int bit = 0; bit < 8; ++bit) {
    const uint32_t low_us = (kClr >> bit & 1) ? 40 : 120;
    pulse(low_us, bit < 7 ? 200 - low_us : 0);
  }
  int byte = 0;
  for (int bit = 0; bit < 8; ++bit) {
    await(1);
    await(0);
    bqemu_delay_us(65);
    byte |= bqemu_read_pin() << bit;
  }
  await(1);

  const int clean = *bqemu_warnings() == '\0' && *bqemu_error() == '\0';
  return bqemu_close() == BQEMU_OK && clean ? byte : -1;
}
