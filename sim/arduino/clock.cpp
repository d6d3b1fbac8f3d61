// Arduino's calls for time.

#define BQEMU_PLAIN_CLOCKS
#include <Arduino.h>

#include <cstdint>

#include "ports.hpp"

namespace bqemu::arduino {
namespace {

// Timed like the calls in pin_calls.cpp.
constexpr unsigned kMicrosCycles = 47, kMillisCycles = 19;

// A clock of 32 bits. Two of its readings may be kept in a PC's 64-bit unsigned long, whose
// difference would be wrong across the wrap. So it counts on past the wrap while it is read often.
class WrappingClock {
 public:
  explicit constexpr WrappingClock(std::uint64_t unit_us) : unit_us_(unit_us) {}

  unsigned long read(std::uint64_t now_us) {
    const std::uint64_t count = now_us / unit_us_;
    if (now_us - last_read_us_ > kLongestPauseUs) origin_ = count >> 32 << 32;
    last_read_us_ = now_us;
    return static_cast<unsigned long>(count - origin_);
  }

 private:
  static constexpr std::uint64_t kLongestPauseUs = 60'000'000;

  std::uint64_t unit_us_, last_read_us_ = 0, origin_ = 0;
};

WrappingClock micros_clock(1), millis_clock(1000);

}  // namespace
}  // namespace bqemu::arduino

using namespace bqemu::arduino;

unsigned long bqemu_arduino_millis() {
  spend_cycles(kMillisCycles);
  return millis_clock.read(bqemu_micros());
}

unsigned long bqemu_arduino_micros() {
  spend_cycles(kMicrosCycles);
  return micros_clock.read(bqemu_micros()) / 4 * 4;
}

uint32_t millis() {
  return static_cast<uint32_t>(bqemu_arduino_millis());
}

uint32_t micros() {
  return static_cast<uint32_t>(bqemu_arduino_micros());
}

void delay(unsigned long milliseconds) {
  for (; milliseconds >= 1000; milliseconds -= 1000) bqemu_delay_us(1'000'000);
  bqemu_delay_us(static_cast<uint32_t>(milliseconds * 1000));
}

// The core counts quarters of a microsecond in 16 bits, less five that the call itself takes.
void delayMicroseconds(unsigned int microseconds) {
  constexpr unsigned kCallQuarters = 5;
  const auto asked = static_cast<std::uint16_t>(microseconds);
  const auto quarters = static_cast<std::uint16_t>(4 * asked - kCallQuarters);
  bqemu_spin_ns(asked <= 1 ? 1000U * asked : 250 * (quarters + kCallQuarters));
}
