/* Serial prints to standard output, takes no simulated time and receives nothing.
 * Serial1 is a UART whose TX and RX are tied to the bus. */
#ifndef HardwareSerial_h
#define HardwareSerial_h

#include <Stream.h>

#define SERIAL_8N1 0x06
#define SERIAL_8N2 0x0E

class HardwareSerial : public Stream {
 public:
  enum class Wiring { Console, Bus };

  explicit HardwareSerial(Wiring wiring = Wiring::Console) : on_bus_(wiring == Wiring::Bus) {}

  void begin(unsigned long baud, uint8_t config = SERIAL_8N1);
  void end();
  int available() override;
  int read() override;
  int peek() override;
  void flush() override;
  size_t write(uint8_t byte) override;
  size_t write(int byte) { return write(static_cast<uint8_t>(byte)); }
  size_t write(unsigned byte) { return write(static_cast<uint8_t>(byte)); }
  size_t write(long byte) { return write(static_cast<uint8_t>(byte)); }
  size_t write(unsigned long byte) { return write(static_cast<uint8_t>(byte)); }
  using Print::write;
  explicit operator bool() const { return true; }

 private:
  static constexpr int kBufferSize = 63;  // as on an Uno, later bytes are lost

  bool on_bus_;
  uint8_t buffer_[kBufferSize] = {};
  int buffered_ = 0;
};

extern HardwareSerial Serial, Serial1;

#endif
