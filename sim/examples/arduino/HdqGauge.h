// An Arduino library that knows nothing of the simulator.
#pragma once

#include <Arduino.h>

class HdqGauge {
 public:
  explicit HdqGauge(uint8_t pin) : pin_(pin) {}

  // The register's value, or -1 if the gauge does not answer.
  int read(uint8_t address) const;

 private:
  void pulse(unsigned low_us, unsigned high_us) const;
  bool awaitLevel(int level) const;

  uint8_t pin_;
};
