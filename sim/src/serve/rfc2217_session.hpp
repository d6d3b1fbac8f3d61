#pragma once

#include <bitset>
#include <string>
#include <string_view>

#include "serve/stream_session.hpp"

namespace bqemu {

/// The server's side of one Telnet connection with the COM-PORT-OPTION of RFC 2217. Settings and
/// breaks take effect in order with the data.
class Rfc2217Session final : public StreamSession {
 public:
  void take(std::string_view from_client, ClientLine& line) override;
  void send(std::string_view bytes) override;

 private:
  enum class State { Data, Command, Option, Request, RequestCommand };

  void take_byte(std::uint8_t byte, ClientLine& line);
  void take_command(std::uint8_t byte, ClientLine& line);
  void negotiate(std::uint8_t option);
  void serve_request(ClientLine& line);
  std::uint8_t control(std::uint8_t value, ClientLine& line);
  void reply(std::uint8_t request, std::string_view value);

  State state_ = State::Data;
  std::uint8_t verb_ = 0;
  std::string request_;
  std::bitset<256> ours_, theirs_;  // the options that are on
  UartFormat format_;
  bool breaking_ = false, dtr_ = true, rts_ = true;
  std::uint8_t outbound_flow_ = 0, inbound_flow_ = 0;  // 0 until the client chooses
};

}  // namespace bqemu
