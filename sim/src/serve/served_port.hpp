#pragma once

#include <string_view>

#include "bqemu/uart.hpp"

namespace bqemu {

/// A way for host programs to reach the UART. Nothing here blocks.
class ServedPort {
 public:
  virtual ~ServedPort() = default;

  /// To wait on for input. Negative if there is nothing to wait on.
  virtual int descriptor() const = 0;

  /// Tells the UART if the client has left, where feed() would find that out too late.
  virtual void notice_departure(WireUart& /*uart*/) {}

  /// Gives the UART what the client has sent.
  virtual void feed(WireUart& uart) = 0;

  /// As with a real port, what no client has room for is lost.
  virtual void write(std::string_view bytes) = 0;
};

}  // namespace bqemu
