#pragma once

#include <bitset>
#include <string>
#include <string_view>

#include "bqemu/uart.hpp"

namespace bqemu {

/// The server's side of one Telnet connection with the COM-PORT-OPTION of RFC 2217. Settings and
/// breaks take effect in order with the data.
class Rfc2217Session {
 public:
  void take(std::string_view from_client, WireUart& uart);

  /// Queues data for the client.
  void send(std::string_view bytes);

  /// What is still to go to the client. The caller erases what it has sent.
  std::string& outbox() { return outbox_; }

 private:
  enum class State { Data, Command, Option, Request, RequestCommand };

  void take_byte(std::uint8_t byte, WireUart& uart);
  void take_command(std::uint8_t byte, WireUart& uart);
  void negotiate(std::uint8_t option);
  void serve_request(WireUart& uart);
  std::uint8_t control(std::uint8_t value, WireUart& uart);
  void reply(std::uint8_t request, std::string_view value);

  State state_ = State::Data;
  std::uint8_t verb_ = 0;
  std::string request_, outbox_;
  std::bitset<256> ours_, theirs_;  // the options that are on
  UartFormat format_;
  bool breaking_ = false, dtr_ = true, rts_ = true;
};

}  // namespace bqemu
