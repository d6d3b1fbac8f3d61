#pragma once

#include <string>
#include <string_view>

#include "serve/client_line.hpp"

namespace bqemu {

/// What the bytes of one connection mean.
class StreamSession {
 public:
  virtual ~StreamSession() = default;

  virtual void take(std::string_view from_client, ClientLine& line) = 0;

  /// Queues data for the client.
  virtual void send(std::string_view bytes) { outbox_ += bytes; }

  /// What is still to go to the client. The caller erases what it has sent.
  std::string& outbox() { return outbox_; }

 private:
  std::string outbox_;
};

/// Nothing but data. One value is the break or the reset, and any other is a bit.
class PlainSession final : public StreamSession {
 public:
  explicit PlainSession(Bus bus) : is_hdq_(bus == Bus::Hdq) {}

  void take(std::string_view from_client, ClientLine& line) override {
    const UartFormat slow{9600, 1}, fast = is_hdq_ ? UartFormat{57'600, 2} : UartFormat{115'200, 1};
    for (const char& byte : from_client) {
      line.send({&byte, 1}, byte == (is_hdq_ ? '\x00' : '\xF0') ? slow : fast);
    }
  }

 private:
  bool is_hdq_;
};

}  // namespace bqemu
