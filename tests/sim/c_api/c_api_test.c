/* Parts, loads and transfers from C. At 24.42 mV a counter takes 1000 counts in 450 s. */

#include <bqemu/hal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "hdq.h"
#include "sdq.h"

enum { kClr = 0x63, kDtc = 0x67, kDcr = 0x6D, kSdqDcr = 0x10E };

static int failures;

static void check(bool passed, const char* condition, int line) {
  if (passed) return;
  ++failures;
  printf("line %d: %s\n%s\n%s", line, condition, bqemu_error(), bqemu_warnings());
}

#define CHECK(condition) check(condition, #condition, __LINE__)

static bool counts(uint8_t address, int expected) {
  uint16_t count = 0;
  if (bq2019_read_counter(address, &count) && abs(count - expected) <= 1) return true;
  printf("the counter at 0x%02X is %d\n", address, count);
  return false;
}

static void loops_over_the_corners(void) {
  static const uint64_t kPresenceStartUs[BQEMU_CORNERS] = {28, 15, 60};
  for (int corner = 0; corner < BQEMU_CORNERS; corner++) {
    CHECK(bqemu_open_at("chip bq2023\n preset DCR 0x1234", corner) == BQEMU_OK);
    uint16_t count = 0;
    CHECK(bq2023_read_counter(kSdqDcr, &count) && count == 0x1234);
    bqemu_pull_low();
    bqemu_delay_us(500);
    bqemu_release();
    const uint64_t released = bqemu_micros();
    CHECK(bqemu_wait_for_pin(0, 100));
    CHECK(llabs((long long)(bqemu_micros() - released - kPresenceStartUs[corner])) <= 3);
    CHECK(*bqemu_warnings() == '\0');
  }
  CHECK(strcmp(bqemu_corner_name(BQEMU_SLOW), "slow") == 0);
  CHECK(*bqemu_corner_name(BQEMU_CORNERS) == '\0');
  CHECK(bqemu_open_at("chip bq2023", BQEMU_CORNERS) == BQEMU_BAD_INPUT);
  CHECK(bqemu_close() == BQEMU_BAD_INPUT);
}

static void sets_gain_and_timer(void) {
  bqemu_open("chip bq2019 gain=-2% timer=+3%\n set sense -24.42mV\n wait 450s\n set sense 0V");
  CHECK(counts(kDcr, 980));
  CHECK(counts(kDtc, 527)); /* 512 and 3 % */
}

static void sets_each_load_in_a_line(void) {
  static const struct {
    const char* line;
    int counts;
  } kLoads[] = {{"set sense -48.84mV period=50us duty=25%", 500},
                {"set sense -48.84mV over=450s", 1000},
                {"set current -2.442A", 2000},
                {"play discharge.csv", 1000},
                {"preset DCR 0xFFF0\n set current -1.221A", 1000 - 16}};
  for (size_t i = 0; i < sizeof kLoads / sizeof *kLoads; i++) {
    bqemu_open("chip bq2019 rsense=20mOhm");
    CHECK(bqemu_run(kLoads[i].line) == BQEMU_OK);
    bqemu_delay_us(450000000); /* the load goes on while the driver waits */
    CHECK(counts(kDcr, kLoads[i].counts));
    CHECK(bqemu_close() == BQEMU_OK);
  }
}

static void lists_the_transfers(void) {
  bqemu_open("chip bq2019");
  uint8_t value = 0;
  hdq_write(0x05, 0xA7);
  CHECK(hdq_read(kClr, &value));
  CHECK(strcmp(bqemu_transfers(), "at 0s: write 0x05 0xA7\nat 3.45ms: read CLR = 0x60\n") == 0);
  size_t count = 0;
  const struct bqemu_transfer* list = bqemu_transfer_list(&count);
  CHECK(count == 2 && list[0].kind == BQEMU_WRITE && list[1].kind == BQEMU_READ);
  CHECK(count == 2 && list[1].address == kClr && list[1].size == 1 && list[1].data[0] == 0x60);
  CHECK(count == 2 && list[1].start_ns == 3450000 && strcmp(list[1].text, "read CLR = 0x60") == 0);
  bqemu_transfer_list(NULL);
  CHECK(bqemu_close() == BQEMU_BAD_INPUT);
  bqemu_transfer_list(&count);
  CHECK(count == 0);
}

static void sets_the_time_of_a_poll(void) {
  bqemu_open("chip bq2019");
  CHECK(bqemu_set_poll_ns(2500) == BQEMU_OK);
  for (int i = 0; i <= 100; i++) bqemu_read_pin();
  CHECK(bqemu_micros() == 250);
  CHECK(bqemu_set_poll_ns(0) == BQEMU_BAD_INPUT);
  CHECK(bqemu_set_poll_ns(1000001) == BQEMU_BAD_INPUT);
  bqemu_close();
}

int main(void) {
  loops_over_the_corners();
  sets_gain_and_timer();
  sets_each_load_in_a_line();
  lists_the_transfers();
  sets_the_time_of_a_poll();
  printf("%d failures\n", failures);
  return failures != 0;
}
