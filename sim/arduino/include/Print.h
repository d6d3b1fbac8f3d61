/* Text and numbers, as bytes for write(). */
#ifndef Print_h
#define Print_h

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define BIN 2
#define OCT 8
#define DEC 10
#define HEX 16

class __FlashStringHelper;
typedef __FlashStringHelper bqemu_flash_text;

class Print {
 public:
  virtual ~Print() = default;
  virtual size_t write(uint8_t byte) = 0;
  virtual size_t write(const uint8_t* bytes, size_t count);
  size_t write(const char* bytes, size_t count) {
    return write(reinterpret_cast<const uint8_t*>(bytes), count);
  }
  size_t write(const char* text) { return text != nullptr ? write(text, strlen(text)) : 0; }
  virtual void flush() {}

  size_t print(const char* text) { return write(text); }
  size_t print(const __FlashStringHelper* text) {
    return write(reinterpret_cast<const char*>(text));
  }
  size_t print(char letter) { return write(static_cast<uint8_t>(letter)); }
  size_t print(int value, int base = DEC) { return print(static_cast<long>(value), base); }
  size_t print(unsigned value, int base = DEC) {
    return print(static_cast<unsigned long>(value), base);
  }
  size_t print(long value, int base = DEC);
  size_t print(unsigned long value, int base = DEC);
  size_t print(double value, int decimals = 2);

  size_t println() { return print("\r\n"); }
  template <typename... Arguments>
  size_t println(Arguments... arguments) {
    const size_t length = print(arguments...);
    return length + println();
  }
};

/* F("text") is plain text until a file names __FlashStringHelper, and from there on has that type,
 * as on an Uno. No one type would do for both: it would make overloads on the two ambiguous. */
#define F(text) BQEMU_FLASH_TEXT(text)
#define BQEMU_FLASH_TEXT(text) (reinterpret_cast<const bqemu_flash_text*>(text))
#pragma push_macro("BQEMU_FLASH_TEXT")
#undef BQEMU_FLASH_TEXT
#define BQEMU_FLASH_TEXT(text) (text)
#define __FlashStringHelper                                                              \
  _Pragma("pop_macro(\"BQEMU_FLASH_TEXT\")") _Pragma("push_macro(\"BQEMU_FLASH_TEXT\")") \
      __FlashStringHelper

/* This header alone gives Serial too. */
#ifndef Stream_h
#include <HardwareSerial.h>
#endif

#endif
