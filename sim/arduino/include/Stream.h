/* Print, and bytes to read. */
#ifndef Stream_h
#define Stream_h

#include <Print.h>

class Stream : public Print {
 public:
  virtual int available() = 0;
  virtual int read() = 0;
  virtual int peek() = 0;

  void setTimeout(unsigned long milliseconds) { _timeout = milliseconds; }
  unsigned long getTimeout() const { return _timeout; }

  size_t readBytes(uint8_t* buffer, size_t length);
  size_t readBytes(char* buffer, size_t length) {
    return readBytes(reinterpret_cast<uint8_t*>(buffer), length);
  }

 protected:
  int timedRead();

  unsigned long _timeout = 1000;
};

#endif
