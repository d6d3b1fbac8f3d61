#include <Arduino.h>

#include <cstdio>

#include "HdqGauge.h"

int main() {
  constexpr uint8_t kPin = 7, kTemperatureLow = 0x60;
  bqemu_arduino_bus_pin(kPin);
  const HdqGauge gauge(kPin);

  bool passed = true;
  for (int corner = 0; corner < BQEMU_CORNERS; corner++) {
    bqemu_open_at("chip bq2019\n set temp 40C\n wait 5s", corner);
    const int kelvin = 256 + gauge.read(kTemperatureLow);
    std::printf("%s: %d K\n%s", bqemu_corner_name(corner), kelvin, bqemu_warnings());
    passed = passed && kelvin == 313 && *bqemu_warnings() == '\0' && bqemu_close() == BQEMU_OK;
  }
  return passed ? 0 : 1;
}
