/* Serial, which prints to standard output and takes no simulated time. */
#ifndef Print_h
#define Print_h

#include <stddef.h>
#include <stdint.h>

#define BIN 2
#define OCT 8
#define DEC 10
#define HEX 16
#define F(text) (text)

class Print {
 public:
  virtual ~Print() = default;
  virtual size_t write(uint8_t byte) = 0;

  size_t print(const char* text);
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

class HardwareSerial : public Print {
 public:
  void begin(unsigned long /*baud*/) {}
  void flush();
  size_t write(uint8_t byte) override;
  explicit operator bool() const { return true; }
};

extern HardwareSerial Serial;

#endif
