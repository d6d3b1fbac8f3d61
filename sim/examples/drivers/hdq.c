#include "hdq.h"

#include "pin.h"

enum { kFcmd = 0x62, kFpd = 0x6F, kFpa = 0x70, kWriteBit = 0x80 };
enum { kProgramByte = 0x0F, kFlashToRam = 0x48 };

static void pulse(uint32_t low_us, uint32_t high_us) {
  pin_pull_low();
  delay_us(low_us);
  pin_release();
  delay_us(high_us);
}

static void send(uint8_t byte) {
  for (int i = 0; i < 8; i++) {
    const uint32_t low_us = (byte >> i & 1) ? 38 : 120;
    /* The answer to a read may start 190 us into the last bit, so that one is not waited out. */
    pulse(low_us, (i == 7 ? 180 : 200) - low_us);
  }
}

static bool await_level(bool high) {
  for (int us = 0; us < 500; us++) {
    if (pin_is_high() == high) return true;
    delay_us(1);
  }
  return false;
}

bool hdq_read(uint8_t address, uint8_t* value) {
  pulse(200, 50); /* a break */
  send(address);
  *value = 0;
  for (int i = 0; i < 8; i++) {
    if (!await_level(false)) return false;
    delay_us(65);
    if (pin_is_high()) *value |= (uint8_t)(1 << i);
    if (!await_level(true)) return false;
  }
  delay_us(200);
  return true;
}

void hdq_write(uint8_t address, uint8_t value) {
  pulse(200, 50);
  send(address | kWriteBit);
  delay_us(20);
  send(value);
  delay_us(20);
}

/* A carry may come between the bytes, so the high byte is read before and after the low one. */
bool bq2019_read_counter(uint8_t address, uint16_t* count) {
  for (int attempt = 0; attempt < 3; attempt++) {
    uint8_t high, low, again;
    if (!hdq_read(address + 1, &high) || !hdq_read(address, &low)) return false;
    if (!hdq_read(address + 1, &again)) return false;
    *count = (uint16_t)(high << 8 | low);
    if (high == again) return true;
  }
  return false;
}

/* A 0xFF may be the datasheet's erratum, which any flash command ends. */
bool bq2019_read_flash(uint8_t address, uint8_t* value) {
  if (!hdq_read(address, value)) return false;
  if (*value != 0xFF) return true;
  hdq_write(kFcmd, kFlashToRam);
  delay_us(1520);
  return hdq_read(address, value);
}

bool bq2019_program(uint8_t address, uint8_t value) {
  hdq_write(kFpa, address);
  hdq_write(kFpd, value);
  hdq_write(kFcmd, kProgramByte);
  delay_us(90);
  uint8_t stored;
  return hdq_read(address, &stored) && stored == value;
}
