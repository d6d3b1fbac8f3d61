#include "sdq.h"

#include "pin.h"

enum { kReadRom = 0x33, kSkipRom = 0xCC, kReadPage = 0xC3, kWrite = 0x0F, kProgramCode = 0x5A };
enum { kPageBytes = 32, kEndOfMap = 0x110 };

/* The running CRC of all bytes, sent or received. It is 0 again after a correct CRC byte. */
static uint8_t crc;

/* A read slot is a write of 1 that the gauge may hold low. */
static bool slot(bool bit) {
  pin_pull_low();
  delay_us(5);
  if (bit) pin_release();
  delay_us(8);
  const bool seen = pin_is_high();
  delay_us(49);
  pin_release();
  delay_us(8);
  return seen;
}

static uint8_t exchange(uint8_t byte, bool reading) {
  uint8_t received = 0;
  for (int i = 0; i < 8; i++) {
    const bool sent = byte >> i & 1;
    const bool seen = slot(sent);
    const bool bit = reading ? seen : sent;
    received |= (uint8_t)(bit << i);
    crc = (uint8_t)(crc >> 1 ^ ((crc & 1) != bit ? 0x8C : 0));
  }
  return received;
}

static void transmit(uint8_t byte) {
  exchange(byte, false);
}

static uint8_t receive(void) {
  return exchange(0xFF, true);
}

static bool crc_is_right(void) {
  receive();
  return crc == 0;
}

static bool start(uint8_t rom_command) {
  pin_pull_low();
  delay_us(500);
  pin_release();
  delay_us(70);
  const bool present = !pin_is_high();
  delay_us(430);
  if (!present || !pin_is_high()) return false; /* zeros from a stuck line pass the CRC */
  transmit(rom_command);
  crc = 0;
  return true;
}

static bool start_memory(uint8_t command, uint16_t address) {
  if (!start(kSkipRom)) return false;
  transmit(command);
  transmit((uint8_t)address);
  transmit((uint8_t)(address >> 8));
  return true;
}

bool sdq_read_rom(uint8_t rom[8]) {
  if (!start(kReadRom)) return false;
  for (int i = 0; i < 8; i++) rom[i] = receive();
  return crc == 0;
}

bool bq2023_read_page(uint16_t address, uint8_t* data) {
  if (!start_memory(kReadPage, address) || !crc_is_right()) return false;
  do {
    *data++ = receive();
  } while (++address % kPageBytes != 0 && address != kEndOfMap);
  return crc_is_right();
}

/* The CRC cannot tell that a carry came between the bytes, but a second reading can. */
bool bq2023_read_counter(uint16_t address, uint16_t* count) {
  uint8_t before[kPageBytes], now[kPageBytes];
  for (int attempt = 0; attempt < 3; attempt++) {
    if (!bq2023_read_page(address, before) || !bq2023_read_page(address, now)) return false;
    *count = (uint16_t)(now[1] << 8 | now[0]);
    if (before[1] == now[1]) return true;
  }
  return false;
}

bool bq2023_program(uint8_t address, uint8_t value) {
  if (!start_memory(kWrite, address)) return false;
  transmit(value);
  if (!crc_is_right()) return false;
  transmit(kProgramCode);
  delay_us(200);
  return receive() == value;
}
