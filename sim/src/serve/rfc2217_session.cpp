#include "serve/rfc2217_session.hpp"

#include <algorithm>

namespace bqemu {
namespace {

enum TelnetCommand : std::uint8_t { kSe = 240, kSb = 250, kWill, kWont, kDo, kDont, kIac };
enum TelnetOption : std::uint8_t { kBinary = 0, kNoGoAhead = 3, kComPort = 44 };

enum PortRequest : std::uint8_t {
  kSignature,
  kBaudRate,
  kDataSize,
  kParity,
  kStopSize,
  kControl,
  kModemState = 7,
  kLineStateMask = 10,
  kModemStateMask,
  kPurge,
  kReplyOffset = 100
};

// A question is followed by the values that answer it.
enum ControlValue : std::uint8_t {
  kAskOutboundFlow,
  kNoFlowControl,
  kAskBreak = 4,
  kAskDtr = 7,
  kAskRts = 10,
  kAskInboundFlow = 13,
  kNoInboundFlowControl,
  kDcdFlowControl = 17,  // these three came later: outbound, inbound and outbound
  kDtrFlowControl,
  kDsrFlowControl
};

constexpr std::uint8_t kOneAndAHalfStopBits = 3;
constexpr std::uint8_t kPurgeReceived = 1, kPurgeUnsent = 2;
constexpr std::string_view kModemReady = "\xB0";  // CD, DSR and CTS
constexpr std::size_t kLongestRequest = 256;
constexpr std::int64_t kSlowestBaud = 50, kFastestBaud = 4'000'000;

std::string octet(unsigned value) {
  return {static_cast<char>(value)};
}

std::string big_endian(std::int64_t value) {
  std::string bytes;
  for (int shift = 24; shift >= 0; shift -= 8) bytes += static_cast<char>(value >> shift);
  return bytes;
}

}  // namespace

void Rfc2217Session::take(std::string_view from_client, ClientLine& line) {
  for (const char byte : from_client) take_byte(static_cast<std::uint8_t>(byte), line);
}

void Rfc2217Session::send(std::string_view bytes) {
  for (const char byte : bytes)
    outbox().append(static_cast<std::uint8_t>(byte) == kIac ? 2 : 1, byte);
}

void Rfc2217Session::take_byte(std::uint8_t byte, ClientLine& line) {
  switch (state_) {
    case State::Data:
      if (byte != kIac) return line.send(octet(byte), format_);
      state_ = State::Command;
      return;
    case State::Command: return take_command(byte, line);
    case State::Option: state_ = State::Data; return negotiate(byte);
    case State::Request:
      if (byte != kIac) break;
      state_ = State::RequestCommand;
      return;
    case State::RequestCommand:
      state_ = byte == kIac ? State::Request : State::Data;
      if (byte == kIac) break;
      if (byte == kSe) serve_request(line);
      return;
  }
  if (request_.size() < kLongestRequest) request_ += static_cast<char>(byte);
}

void Rfc2217Session::take_command(std::uint8_t byte, ClientLine& line) {
  state_ = byte == kSb                      ? State::Request
           : byte >= kWill && byte <= kDont ? State::Option
                                            : State::Data;
  verb_ = byte;
  request_.clear();
  if (byte == kIac) line.send(octet(byte), format_);
}

// Only a change is answered, so that the two ends cannot acknowledge each other for ever.
void Rfc2217Session::negotiate(std::uint8_t option) {
  const bool about_us = verb_ == kDo || verb_ == kDont, wanted = verb_ == kDo || verb_ == kWill;
  std::bitset<256>& on = about_us ? ours_ : theirs_;
  if (on[option] == wanted) return;
  on[option] = wanted && (option == kBinary || option == kNoGoAhead || option == kComPort);
  const TelnetCommand yes = about_us ? kWill : kDo, no = about_us ? kWont : kDont;
  outbox() += octet(kIac) + octet(on[option] ? yes : no) + octet(option);
  if (option == kComPort && !about_us && wanted) reply(kModemState, kModemReady);
}

// Each reply has the value that is in force, which refuses one that is not on offer.
void Rfc2217Session::serve_request(ClientLine& line) {
  if (request_.size() < 2 || request_[0] != kComPort) return;
  const auto request = static_cast<std::uint8_t>(request_[1]);
  std::uint32_t value = 0;
  for (const char byte : request_.substr(2, 4))
    value = value << 8 | static_cast<std::uint8_t>(byte);
  switch (request) {
    case kSignature: return request_.size() == 2 ? reply(request, "bqemu") : void();
    case kBaudRate:
      if (value >= kSlowestBaud && value <= kFastestBaud) format_.baud = value;
      return reply(request, big_endian(format_.baud));
    case kDataSize:
      if (value >= 5 && value <= 8) format_.data_bits = static_cast<int>(value);
      return reply(request, octet(format_.data_bits));
    case kParity:
      if (value >= 1 && value <= 5) format_.parity = static_cast<Parity>(value - 1);
      return reply(request, octet(static_cast<unsigned>(format_.parity) + 1));
    case kStopSize:
      if (value >= 1 && value <= 3) format_.stop_bits = value == kOneAndAHalfStopBits ? 1.5 : value;
      return reply(request,
                   octet(format_.stop_bits == 1.5 ? kOneAndAHalfStopBits
                                                  : static_cast<unsigned>(format_.stop_bits)));
    case kControl: return reply(request, octet(control(static_cast<std::uint8_t>(value), line)));
    case kModemState: return reply(request, kModemReady);
    case kPurge:
      if ((value & kPurgeReceived) != 0) line.take_received();
      if ((value & kPurgeUnsent) != 0) line.drop_unsent();
      [[fallthrough]];
    case kLineStateMask:
    case kModemStateMask: return reply(request, octet(value));
    default: return;
  }
}

std::uint8_t Rfc2217Session::control(std::uint8_t value, ClientLine& line) {
  // Flow control never holds a byte back: CTS is always on, and on this wire an XOFF is data.
  if (value < kAskBreak || value == kDcdFlowControl || value == kDsrFlowControl) {
    if (value != kAskOutboundFlow) outbound_flow_ = value;
    return std::max<std::uint8_t>(outbound_flow_, kNoFlowControl);
  }
  if (value >= kAskInboundFlow) {
    if (value != kAskInboundFlow && value <= kDtrFlowControl) inbound_flow_ = value;
    return std::max<std::uint8_t>(inbound_flow_, kNoInboundFlowControl);
  }
  const std::uint8_t question = value < kAskDtr ? kAskBreak : value < kAskRts ? kAskDtr : kAskRts;
  bool& signal = question == kAskBreak ? breaking_ : question == kAskDtr ? dtr_ : rts_;
  if (value != question) {
    signal = value == question + 1;
    if (question == kAskBreak) line.set_break(breaking_, format_);
  }
  return question + (signal ? 1 : 2);
}

void Rfc2217Session::reply(std::uint8_t request, std::string_view value) {
  outbox() += octet(kIac) + octet(kSb) + octet(kComPort) + octet(request + kReplyOffset);
  send(value);
  outbox() += octet(kIac) + octet(kSe);
}

}  // namespace bqemu
