#pragma once

#include <string_view>

#include "serve/client_line.hpp"

namespace bqemu {

/// A way for host programs to reach the line. Nothing here blocks.
class ServedPort {
 public:
  virtual ~ServedPort() = default;

  /// To wait on for input. Negative if there is nothing to wait on.
  virtual int descriptor() const = 0;

  /// Tells the line if the client has left, where feed() would find that out too late.
  virtual void notice_departure(ClientLine& /*line*/) {}

  /// Gives the line what the client has sent. True if another call may find more.
  virtual bool feed(ClientLine& line) = 0;

  /// As with a real port, what no client has room for is lost.
  virtual void write(std::string_view bytes) = 0;
};

}  // namespace bqemu
