/* What micros() and millis() give in C++.
 *
 * An Uno's clocks wrap at 32 bits, as its unsigned long does, so `micros() - start` is right across
 * the wrap. A PC's unsigned long has 64 bits. This type subtracts as the Uno would from either. */
#ifndef BQEMU_CLOCK_READING_H
#define BQEMU_CLOCK_READING_H

#include <stdint.h>

#include <type_traits>

namespace bqemu {
namespace arduino {

enum ClockReading : unsigned long {};

template <typename Time, bool = std::is_integral<Time>::value || std::is_enum<Time>::value>
struct Difference {};

template <typename Time>
struct Difference<Time, true> {
  typedef typename std::conditional<(sizeof(Time) > 4), unsigned long, uint32_t>::type Type;
};

/* A small negative difference stays one, for `(long)(micros() - deadline) >= 0`. */
template <typename Time>
typename Difference<Time>::Type operator-(ClockReading now, Time start) {
  const int64_t difference = static_cast<int64_t>(now) - static_cast<int64_t>(start);
  return static_cast<typename Difference<Time>::Type>(
      difference < INT32_MIN ? static_cast<uint32_t>(difference) : difference);
}

/* For `auto due = millis(); due += 100;` */
inline ClockReading& operator+=(ClockReading& time, unsigned long step) {
  return time = static_cast<ClockReading>(time + step);
}

}  // namespace arduino
}  // namespace bqemu

#endif
