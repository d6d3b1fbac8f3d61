#include "gauge.h"

#include <stdlib.h>
#include <string.h>

#include "hdq.h"
#include "pin.h"

enum { kFcmd = 0x62, kClr = 0x63, kOffset = 0x75, kCal = 0x77, kId = 0x78 }; /* registers */
enum { kPage1 = 0x20, kPageSize = 0x20, kEraseUs = 1520 };                   /* the flash */
enum { kErasePage1 = 0x41, kEraseOffset = 0x43 };                            /* commands for FCMD */
enum { kPor = 0x40, kStat = 0x20 };                                          /* in CLR */
enum { kCompen = 0x80, kCalreq = 0x40, kNotCalibrated = 0x20 };              /* in CAL */

/* DCR, CCR and SCR. Bits 0, 1 and 2 of CLR clear them in the same order. */
static const uint8_t kCounterAddresses[kCounters] = {0x6D, 0x6B, 0x69};

/* A counter is cleared when it is half full. That leaves room for a whole discharge in a host that
 * never clears it, so choose a sense resistor with which a discharge makes fewer counts. */
static const uint16_t kClearFrom = 0x8000;

/* Set this for your cell. This one loses 0.2 % a day at 25 C, where SCR counts 24 times a day. */
static const int32_t kScrCountsToLoseAll = 12000;

/* CRC-16/CCITT of all but the record's last word. */
static uint16_t check_of(const struct gauge_record* record) {
  const uint8_t* bytes = (const uint8_t*)record;
  uint16_t crc = 0xFFFF;
  for (size_t i = 0; i < sizeof *record - sizeof record->check; i++) {
    crc ^= (uint16_t)(bytes[i] << 8);
    for (int bit = 0; bit < 8; bit++) crc = (uint16_t)(crc << 1 ^ (crc & 0x8000 ? 0x1021 : 0));
  }
  return crc;
}

/* Records take turns in pages 1 and 2, so a power cut can spoil only the one that is being made. */
static int page_of(const struct gauge_record* record) {
  return record->sequence % 2;
}

static bool erase(uint8_t command) {
  hdq_write(kFcmd, command);
  delay_us(kEraseUs);
  uint8_t running;
  return hdq_read(kFcmd, &running) && running == 0;
}

static bool program(uint8_t address, const void* data, size_t size) {
  for (size_t i = 0; i < size; i++) {
    if (!bq2019_program((uint8_t)(address + i), ((const uint8_t*)data)[i])) return false;
  }
  return true;
}

bool gauge_save(struct gauge* gauge) {
  struct gauge_record* record = &gauge->now;
  record->sequence = (uint16_t)(gauge->saved.sequence + 1);
  record->check = check_of(record);
  const int page = page_of(record);
  gauge->has_pack = gauge->has_pack && erase((uint8_t)(kErasePage1 + page)) &&
                    program((uint8_t)(kPage1 + page * kPageSize), record, sizeof *record);
  if (gauge->has_pack) gauge->saved = *record;
  return gauge->has_pack;
}

/* Takes the newer of the intact records. A pack without one counts as empty. */
static bool load(struct gauge* gauge) {
  const struct gauge_record unknown = {.capacity = gauge->design_capacity,
                                       .drawn = gauge->design_capacity};
  gauge->saved = unknown;
  bool found = false;
  for (int page = 0; page < 2; page++) {
    struct gauge_record record;
    for (size_t i = 0; i < sizeof record; i++) {
      if (!bq2019_read_flash((uint8_t)(kPage1 + page * kPageSize + i), (uint8_t*)&record + i))
        return false;
    }
    if (record.check != check_of(&record) || record.capacity == 0) continue;
    if (!found || (int16_t)(record.sequence - gauge->saved.sequence) > 0) gauge->saved = record;
    found = true;
  }
  return true;
}

/* A pack can be swapped between two updates, so its ID is read every time. */
static bool identify(struct gauge* gauge) {
  uint8_t id[sizeof gauge->id];
  for (size_t i = 0; i < sizeof id; i++) {
    if (!hdq_read((uint8_t)(kId + i), &id[i])) return false;
  }
  if (gauge->has_pack && memcmp(id, gauge->id, sizeof id) == 0) return true;
  memcpy(gauge->id, id, sizeof id);
  return load(gauge);
}

/* POR says that the chip has lost its supply, and all that it had counted since the last save. */
static bool recover_if_reset(struct gauge* gauge) {
  uint8_t clr, cal;
  if (!hdq_read(kClr, &clr)) return false;
  if (!(clr & kPor)) return true;
  if (!hdq_read(kCal, &cal)) return false;
  if (!(cal & kNotCalibrated)) hdq_write(kCal, cal | kCompen);
  gauge->now = gauge->saved;
  gauge->now.unbroken = false;
  memset(gauge->now.counters, 0, sizeof gauge->now.counters);
  if (!gauge_save(gauge)) return false;
  hdq_write(kClr, kStat); /* clears POR, and leaves the STAT pin released */
  return true;
}

/* Works out `now` from the last save and what the counters have gained since. */
static bool count(struct gauge* gauge) {
  const struct gauge_record* saved = &gauge->saved;
  struct gauge_record now = *saved;
  int32_t added[kCounters];
  for (int i = 0; i < kCounters; i++) {
    if (!bq2019_read_counter(kCounterAddresses[i], &now.counters[i])) return false;
    const bool cleared = now.counters[i] < saved->counters[i];
    added[i] = now.counters[i] - (cleared ? 0 : saved->counters[i]);
  }
  const int32_t left = saved->capacity > saved->drawn ? saved->capacity - saved->drawn : 0;
  /* Halving both sides keeps the product within 32 bits. */
  const int32_t leaked = left / 2 * added[kScr] / (kScrCountsToLoseAll / 2);
  const int32_t drawn = saved->drawn + added[kDcr] - added[kCcr] + leaked;
  now.drawn = (uint16_t)(drawn < 0 ? 0 : drawn > UINT16_MAX ? UINT16_MAX : drawn);
  gauge->now = now;
  return true;
}

/* Saves before it clears, so a pack that is pulled in between neither loses nor gains a count. */
static bool maintain(struct gauge* gauge) {
  uint8_t to_clear = 0;
  for (int i = 0; i < kCounters; i++) {
    if (gauge->now.counters[i] >= kClearFrom) to_clear |= (uint8_t)(1 << i);
  }
  const bool moved = abs(gauge->now.drawn - gauge->saved.drawn) >= gauge->now.capacity / 16;
  if ((moved || to_clear) && !gauge_save(gauge)) return false;
  if (to_clear) hdq_write(kClr, kStat | to_clear);
  return true;
}

void gauge_init(struct gauge* gauge, uint16_t design_capacity) {
  memset(gauge, 0, sizeof *gauge);
  gauge->design_capacity = design_capacity;
}

bool gauge_calibrate(void) {
  uint8_t offset[3];
  hdq_write(kCal, kCalreq);
  /* The chip waits up to 21.3 minutes for each of two pulses. */
  for (int waited_s = 0; waited_s < 45 * 60; waited_s += 10) {
    delay_us(10000000);
    if (!hdq_read(kCal, &offset[2])) return false;
    if (offset[2] & kCalreq) continue;
    if (!hdq_read(kOffset, &offset[0]) || !hdq_read(kOffset + 1, &offset[1])) return false;
    if (!erase(kEraseOffset) || !program(kOffset, offset, sizeof offset)) return false;
    hdq_write(kCal, offset[2] | kCompen);
    return true;
  }
  return false;
}

bool gauge_update(struct gauge* gauge) {
  gauge->has_pack = identify(gauge); /* gauge_save() goes by this */
  gauge->has_pack = gauge->has_pack && recover_if_reset(gauge) && count(gauge) && maintain(gauge);
  return gauge->has_pack;
}

bool gauge_mark_full(struct gauge* gauge) {
  if (!gauge_update(gauge)) return false;
  gauge->now.drawn = 0;
  gauge->now.unbroken = true;
  return gauge_save(gauge);
}

bool gauge_mark_empty(struct gauge* gauge) {
  if (!gauge_update(gauge)) return false;
  /* Under half of what was expected is a sag in the cold, and not the pack's capacity. */
  if (gauge->now.unbroken && gauge->now.drawn > gauge->now.capacity / 2)
    gauge->now.capacity = gauge->now.drawn;
  gauge->now.drawn = gauge->now.capacity;
  gauge->now.unbroken = false;
  return gauge_save(gauge);
}

int gauge_permille(const struct gauge* gauge) {
  const struct gauge_record* now = &gauge->now;
  if (!gauge->has_pack || now->drawn >= now->capacity) return 0;
  return (int)(1000L * (now->capacity - now->drawn) / now->capacity);
}
