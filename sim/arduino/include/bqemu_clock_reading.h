/* What micros() and millis() give in C++.
 *
 * An Uno's clocks wrap at 32 bits, as its unsigned long does, so `micros() - start` is right across
 * the wrap. A PC's unsigned long has 64 bits. This type subtracts as the Uno would from either. */
#ifndef BQEMU_CLOCK_READING_H
#define BQEMU_CLOCK_READING_H

#include <stdint.h>
#include <stdio.h>

#include <type_traits>

namespace bqemu {
namespace arduino {

class ClockReading {
 public:
  explicit ClockReading(unsigned long time = 0) : time_(time) {}
  operator unsigned long() const { return time_; }

  /* For `auto due = millis(); due += 100;` */
  ClockReading& operator=(unsigned long time) { return *this = ClockReading(time); }
  ClockReading& operator+=(unsigned long step) { return *this = time_ + step; }
  ClockReading& operator-=(unsigned long step) { return *this = time_ - step; }
  ClockReading& operator*=(unsigned long factor) { return *this = time_ * factor; }
  ClockReading& operator/=(unsigned long divisor) { return *this = time_ / divisor; }
  ClockReading& operator%=(unsigned long divisor) { return *this = time_ % divisor; }
  ClockReading& operator++() { return *this += 1; }
  ClockReading operator++(int) { return ClockReading(time_++); }

 private:
  unsigned long time_;
};

template <typename Time, bool = std::is_integral<Time>::value || std::is_enum<Time>::value ||
                                std::is_same<Time, ClockReading>::value>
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

/* printf() and its kin, for calls that have a reading among their values: only those look in this
 * namespace. It fills a whole argument, so "%u" and "%lu" both print it. */
template <typename Value>
Value printable(Value value) {
  return value;
}
inline unsigned long printable(ClockReading reading) {
  return reading;
}
template <typename... Values>
int printf(const char* format, Values... values) {
  return ::printf(format, printable(values)...);
}
template <typename... Values>
int fprintf(FILE* file, const char* format, Values... values) {
  return ::fprintf(file, format, printable(values)...);
}
template <typename... Values>
int sprintf(char* text, const char* format, Values... values) {
  return ::sprintf(text, format, printable(values)...);
}
template <typename... Values>
int snprintf(char* text, size_t size, const char* format, Values... values) {
  return ::snprintf(text, size, format, printable(values)...);
}

template <typename Time>
using IfIntegral = typename std::enable_if<std::is_integral<Time>::value, Time>::type;

/* Is called as a function is, and can be given where a function of either width is wanted. */
template <unsigned long (*read)()>
struct Clock {
  template <typename Time>
  using Function = Time (*)();

  ClockReading operator()() const { return ClockReading(read()); }
  const Clock& operator&() const { return *this; }

  template <typename Time>
  operator Function<Time>() const {
    return [] { return static_cast<Time>(read()); };
  }
};

}  // namespace arduino
}  // namespace bqemu

/* std::min() and std::max() want two values of one type. */
namespace std {
template <typename Time>
bqemu::arduino::IfIntegral<Time> min(bqemu::arduino::ClockReading a, Time b) {
  return b < static_cast<Time>(a) ? b : static_cast<Time>(a);
}
template <typename Time>
bqemu::arduino::IfIntegral<Time> max(bqemu::arduino::ClockReading a, Time b) {
  return static_cast<Time>(a) < b ? b : static_cast<Time>(a);
}
template <typename Time>
bqemu::arduino::IfIntegral<Time> min(Time a, bqemu::arduino::ClockReading b) {
  return std::min(b, a);
}
template <typename Time>
bqemu::arduino::IfIntegral<Time> max(Time a, bqemu::arduino::ClockReading b) {
  return std::max(b, a);
}
}  // namespace std

#endif
