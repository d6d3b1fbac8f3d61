#include <Print.h>

#include <algorithm>
#include <array>
#include <cstdio>

size_t Print::write(const uint8_t* bytes, size_t count) {
  size_t written = 0;
  while (written < count && write(bytes[written]) != 0) ++written;
  return written;
}

// An AVR's long has 32 bits, which show in any base but ten.
size_t Print::print(long value, int base) {
  if (base != DEC) return print(static_cast<uint32_t>(value), base);
  if (value >= 0) return print(static_cast<unsigned long>(value));
  const size_t sign = print('-');
  return sign + print(0 - static_cast<unsigned long>(value));
}

size_t Print::print(unsigned long value, int base) {
  const auto radix = static_cast<unsigned long>(base >= 2 && base <= 36 ? base : DEC);
  const size_t upper = value >= radix ? print(value / radix, base) : 0;
  const auto digit = static_cast<int>(value % radix);
  return upper + print(static_cast<char>(digit < 10 ? '0' + digit : 'A' + digit - 10));
}

size_t Print::print(double value, int decimals) {
  std::array<char, 400> text{};  // room for the largest double
  std::snprintf(text.data(), text.size(), "%.*f", std::clamp(decimals, 0, 20), value);
  return print(text.data());
}
