/* life_test [DAYS [CORNER [PLOT.svg]]]
 * Cycles two ageing packs, and compares the gauge's estimate with the true charge. */

#include <bqemu/hal.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "gauge.h"
#include "plot.h"

static const char kPacks[] =
    "chip bq2019 name=A id=A100000000000000 rsense=40mOhm offset=200uV\n"
    "chip bq2019 name=B id=B200000000000000 rsense=40mOhm offset=-350uV inserted=no\n"
    "pack B\n cell liion 1500mAh soc=20% fade=0.3% leak=0.2%\n"
    "pack A\n cell liion 1800mAh soc=60% fade=0.3% leak=0.2%\n";

static const double kMahPerCount = 3.0525e-3 / 0.040, kDesignMah = 1800;

/* In percent. A power cut loses what was counted since the last save: a sixteenth of the capacity,
 * and the five minutes in which it got there. */
static const double kTolerance = 1.5, kLostInACut = 6.25 + 5;

static struct gauge gauge;
static int pack; /* 0 for A, 1 for B */
static bool learned[2], lost_counts[2];
static double worst_error;

static double days_passed(void) {
  return (double)bqemu_micros() / 1e6 / (24 * 3600);
}

static void require(bool holds, const char* format, ...) {
  if (holds) return;
  va_list values;
  va_start(values, format);
  printf("FAIL after %.2f days: ", days_passed());
  vprintf(format, values);
  printf("\n%s", bqemu_causes());
  va_end(values);
  exit(1);
}

static void run(const char* format, ...) {
  char statements[200];
  va_list values;
  va_start(values, format);
  vsnprintf(statements, sizeof statements, format, values);
  va_end(values);
  const bool passed = bqemu_run(statements) == BQEMU_OK;
  require(passed, "%s", bqemu_error());
}

static double truth(const char* name) {
  double value = 0;
  const bool known = bqemu_peek(name, &value) == BQEMU_OK;
  require(known, "%s", bqemu_error());
  return value;
}

/* A random number below `sides`. Unlike rand(), it is the same with every C library. */
static int dice(int sides) {
  static uint32_t state = 2019;
  state = state * 1664525 + 1013904223;
  return (int)(state >> 8) % sides;
}

static void restart_host(void) {
  gauge_init(&gauge, (uint16_t)(kDesignMah / kMahPerCount));
}

static void compare(void) {
  require(gauge_update(&gauge), "the pack does not answer");
  require(*bqemu_error() == '\0', "%s", bqemu_error());
  const char* warnings = bqemu_warnings();
  require(*warnings == '\0', "%s", warnings);
  const struct sample now = {days_passed(), truth("soc_percent"), gauge_permille(&gauge) / 10.0,
                             truth("capacity_mah"), gauge.now.capacity * kMahPerCount};
  plot_add(&now);
  if (!learned[pack]) return;
  require(fabs(now.learned_mah / now.true_mah - 1) < 0.03,
          "the capacity is %.0f mAh, and the gauge says %.0f", now.true_mah, now.learned_mah);
  const double error = fabs(now.estimated_percent - now.true_percent);
  require(error < kTolerance + (lost_counts[pack] ? kLostInACut : 0),
          "the charge is %.1f %%, and the gauge says %.1f", now.true_percent,
          now.estimated_percent);
  if (!lost_counts[pack] && error > worst_error) worst_error = error;
}

/* Starts the steps, and asks the gauge every few minutes until they are over. */
static void follow(const char* steps, int minutes) {
  run("%s", steps);
  while (truth("steps_left") > 0) {
    run("wait %dmin", minutes);
    compare();
  }
}

static void charge(void) {
  follow("start charge at 0.6C until 4.2V\n start hold at 4.2V until C/50", 5);
  require(gauge_mark_full(&gauge), "the pack does not answer");
  lost_counts[pack] = false;
}

static void drain(void) {
  follow("start discharge at 3W until 3V", 5);
  require(gauge_mark_empty(&gauge), "the pack does not answer");
  learned[pack] = learned[pack] || !lost_counts[pack];
  lost_counts[pack] = false;
}

/* The cut comes anywhere from the erase to the last byte, and the host restarts too. */
static void cut_power_in_a_save(void) {
  run("fault half-program seed=%d\n fault power-cut %dus for 1s", dice(1000),
      dice(2) ? dice(1500) : dice(240000));
  gauge_save(&gauge);
  run("wait 2s");
  restart_host();
  lost_counts[pack] = true;
}

/* The old pack is pulled while the host is talking to it. */
static void swap(void) {
  run("remove %c after %dus", 'A' + pack, dice(60000));
  gauge_update(&gauge);
  pack = !pack;
  run("wait 3s\n insert %c bounce=20ms\n pack %c\n wait 1s", 'A' + pack, 'A' + pack);
}

static void take_a_new_pack_into_use(void) {
  require(gauge_calibrate(), "the calibration fails");
  charge();
  drain();
}

static void use_for_a_cycle(int cycle) {
  run("set temp %dC", 10 + dice(30));
  charge();
  follow("start discharge at 0.5C for 20min", 5);
  if (cycle % 3 == 1) cut_power_in_a_save();
  run("start discharge at 0.5C for 20min\n fault carry DCR"); /* between a counter's two bytes */
  compare();
  follow("start rest for 1h", 10);
  if (cycle % 5 == 4) {
    swap();
    compare();
  }
  drain();
}

static void test_at(int corner, double days) {
  const bool opened = bqemu_open_at(kPacks, corner) == BQEMU_OK;
  require(opened, "%s", bqemu_error());
  pack = 0;
  memset(learned, 0, sizeof learned);
  restart_host();
  take_a_new_pack_into_use();
  swap();
  take_a_new_pack_into_use();
  swap();
  int cycle = 0;
  while (days_passed() < days) use_for_a_cycle(cycle++);
  printf("%s: %d cycles, %.0f erases of a page; the estimate is within %.1f %%\n",
         bqemu_corner_name(corner), cycle, truth("erases"), worst_error);
}

int main(int argc, char** argv) {
  const double days = argc > 1 ? atof(argv[1]) : 21;
  int tested = 0;
  for (int corner = 0; corner < BQEMU_CORNERS; corner++) {
    if (argc > 2 && strcmp(argv[2], bqemu_corner_name(corner)) != 0) continue;
    test_at(corner, days);
    tested++;
  }
  require(tested > 0, "the corners are typical, fast and slow");
  if (argc > 3) require(plot_write(argv[3]), "cannot write %s", argv[3]);
  const bool closed = bqemu_close() == BQEMU_OK;
  require(closed, "%s", bqemu_error());
  return 0;
}
