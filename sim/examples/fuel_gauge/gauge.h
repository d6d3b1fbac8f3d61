/* A fuel gauge for a pack with a bq2019. All that it knows of a pack is stored in that pack, so the
 * host may restart, and packs may be swapped, at any moment.
 *
 * Charge is in counts of 3.0525 uVh, so through 40 mOhm 1800 mAh is 23,587 counts. A function
 * returns false if the pack did not answer. After the pack gets its supply, wait 500 ms.
 */
#ifndef GAUGE_H
#define GAUGE_H

#include <stdbool.h>
#include <stdint.h>

enum { kDcr, kCcr, kScr, kCounters };

/* What the pack's flash holds. */
struct gauge_record {
  uint16_t sequence;            /* the higher of two records is the newer */
  uint16_t capacity;            /* as last learned */
  uint16_t drawn;               /* the charge taken out since the pack was full */
  uint16_t unbroken;            /* 1 if no count has been lost since then */
  uint16_t counters[kCounters]; /* what the chip showed when `drawn` was right */
  uint16_t check;               /* a CRC of the rest */
};

struct gauge {
  uint16_t design_capacity; /* for a pack that has learned nothing yet */
  bool has_pack;
  uint8_t id[8];
  struct gauge_record saved, now;
};

void gauge_init(struct gauge* gauge, uint16_t design_capacity);

/* Call once for each new pack, with no current flowing. It can take 45 minutes. */
bool gauge_calibrate(void);

/* Call every few minutes. */
bool gauge_update(struct gauge* gauge);

/* Call when the charger has finished, and when the voltage has reached its cut-off. */
bool gauge_mark_full(struct gauge* gauge);
bool gauge_mark_empty(struct gauge* gauge);

/* Call before a shutdown. gauge_update() also saves, at each sixteenth of the capacity. */
bool gauge_save(struct gauge* gauge);

/* The state of charge, from 0 to 1000. */
int gauge_permille(const struct gauge* gauge);

#endif
