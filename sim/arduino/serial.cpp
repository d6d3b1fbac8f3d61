#include <Arduino.h>

#include <algorithm>
#include <cstdio>

#include "ports.hpp"

HardwareSerial Serial, Serial1(HardwareSerial::Wiring::Bus);

int Stream::timedRead() {
  const uint32_t start = millis();
  do {
    if (const int byte = read(); byte >= 0) return byte;
  } while (millis() - start < _timeout);
  return -1;
}

size_t Stream::readBytes(uint8_t* buffer, size_t length) {
  for (size_t count = 0; count < length; ++count) {
    const int byte = timedRead();
    if (byte < 0) return count;
    buffer[count] = static_cast<uint8_t>(byte);
  }
  return length;
}

void HardwareSerial::begin(unsigned long baud, uint8_t config) {
  if (!on_bus_) return;
  buffered_ = 0;
  bqemu_uart_open(static_cast<uint32_t>(baud), config == SERIAL_8N2 ? 2 : 1);
}

void HardwareSerial::end() {
  if (on_bus_) bqemu_uart_close();
  buffered_ = 0;
}

int HardwareSerial::available() {
  if (!on_bus_) return 0;
  bqemu::arduino::spend_cycles(bqemu::arduino::kSerialPollCycles);
  for (int byte = bqemu_uart_read(0); byte >= 0; byte = bqemu_uart_read(0)) {
    if (buffered_ < kBufferSize) buffer_[buffered_++] = static_cast<uint8_t>(byte);
  }
  return buffered_;
}

int HardwareSerial::peek() {
  return available() > 0 ? buffer_[0] : -1;
}

int HardwareSerial::read() {
  const int byte = peek();
  if (byte < 0) return byte;
  std::shift_left(buffer_, buffer_ + buffered_, 1);
  --buffered_;
  return byte;
}

void HardwareSerial::flush() {
  if (!on_bus_) std::fflush(stdout);
}

size_t HardwareSerial::write(uint8_t byte) {
  if (!on_bus_) return std::putchar(byte) == EOF ? 0 : 1;
  bqemu_uart_write(byte);
  return 1;
}
