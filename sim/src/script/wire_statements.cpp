#include <array>

#include "bqemu/hdq_host.hpp"
#include "bqemu/sdq_host.hpp"
#include "script/statement.hpp"
#include "text/hex.hpp"

namespace bqemu::script {
namespace {

constexpr std::int64_t kMostReceived = 65'536;

double slot_seconds(const Context& context, std::size_t slots) {
  return static_cast<double>(slots) * to_seconds(context.host().cycle);
}

double reset_seconds(const Context& context) {
  return to_seconds(context.host().reset + context.host().recovery);
}

Bytes take_bytes(Words& words) {
  Bytes bytes;
  do {
    const std::string word = words.take("a byte");
    for (const std::uint8_t byte : parse_hex(word.size() == 1 ? "0" + word : word)) {
      bytes.push_back(byte);
    }
  } while (!words.empty());
  return bytes;
}

std::string take_bits(Words& words) {
  std::string bits;
  do {
    const std::string word = words.take("a bit");
    if (word.empty() || word.find_first_not_of("01") != std::string::npos) {
      throw InputError(quote(word) + " is not made of the bits 0 and 1");
    }
    bits += word;
  } while (!words.empty());
  return bits;
}

std::size_t take_count(Words& words) {
  return static_cast<std::size_t>(parse_integer(words.take("a count or '='"), 1, kMostReceived));
}

// Checks what `receive` returns against `expected`, or reports it when nothing is expected.
Action receiving(const char* name, const std::string& expected, double seconds, std::size_t bits,
                 const std::function<std::string(Host&)>& receive) {
  const auto run = [=](Session& session) {
    const std::string actual = receive(session.host());
    if (expected.empty()) {
      session.report(name, actual);
    } else {
      session.check(actual == expected, expected, actual);
    }
  };
  return {
      .run = run, .seconds = seconds, .at_once = true, .rehearse = [bits](Rehearsal& rehearsal) {
        rehearsal.receive(bits);
      }};
}

Action parse_break(Words& /*words*/, Context& context) {
  context.require(Bus::Hdq, "break");
  const auto run = [](Session& session) { dynamic_cast<HdqHost&>(session.host()).send_break(); };
  return {.run = run, .seconds = reset_seconds(context), .rehearse = &Rehearsal::reset};
}

Action parse_reset(Words& words, Context& context) {
  context.require(Bus::Sdq, "reset");
  std::string expected;
  if (!words.empty()) {
    words.expect("=");
    expected = words.choose("an answer", {"present", "absent"});
  }
  const auto run = [expected](Session& session) {
    const char* actual = dynamic_cast<SdqHost&>(session.host()).reset() ? "present" : "absent";
    if (!expected.empty()) session.check(actual == expected, expected, actual);
  };
  return {.run = run, .seconds = reset_seconds(context), .rehearse = &Rehearsal::reset};
}

Action parse_send(Words& words, Context& context) {
  const Bytes bytes = take_bytes(words);
  const auto run = [bytes](Session& session) {
    for (const std::uint8_t byte : bytes) session.host().send(byte);
  };
  return {.run = run,
          .seconds = slot_seconds(context, 8 * bytes.size()),
          .rehearse = [bytes](Rehearsal& rehearsal) {
            for (const std::uint8_t byte : bytes) rehearsal.send(byte, 8);
          }};
}

Action parse_sendbits(Words& words, Context& context) {
  const std::string bits = take_bits(words);
  const auto run = [bits](Session& session) {
    for (const char bit : bits) session.host().send_bit(bit == '1');
  };
  return {.run = run,
          .seconds = slot_seconds(context, bits.size()),
          .rehearse = [bits](Rehearsal& rehearsal) {
            for (const char bit : bits) rehearsal.send(bit == '1' ? 1 : 0, 1);
          }};
}

Action parse_recv(Words& words, Context& context) {
  const bool expects = words.accept("=");
  if (expects && words.accept("none")) {
    context.require(Bus::Hdq, "recv = none");
    return receiving("recv", "none", to_seconds(HdqHost::kPatience), 1, [](Host& host) {
      return dynamic_cast<HdqHost&>(host).listen() ? "a pulse" : "none";
    });
  }
  const Bytes expected = expects ? take_bytes(words) : Bytes{};
  const std::size_t count = expects ? expected.size() : take_count(words);
  return receiving("recv", to_hex(expected, " "), slot_seconds(context, 8 * count), 8 * count,
                   [count](Host& host) { return to_hex(host.receive_bytes(count), " "); });
}

Action parse_recvbits(Words& words, Context& context) {
  const std::string expected = words.accept("=") ? take_bits(words) : "";
  const std::size_t count = expected.empty() ? take_count(words) : expected.size();
  return receiving("recvbits", expected, slot_seconds(context, count), count, [count](Host& host) {
    std::string bits(count, '0');
    for (char& bit : bits) bit = host.receive_bit() ? '1' : '0';
    return bits;
  });
}

Action parse_low(Words& words, Context& /*context*/) {
  const Duration time = parse_duration(words.take_quantity("a duration"));
  return {[time](Session& session) { session.host().low(time); }, to_seconds(time)};
}

constexpr std::array<StatementKind, 7> kWireStatements{{
    {"break", parse_break, "HDQ: a break", ""},
    {"reset", parse_reset, "SDQ: a reset, and its presence pulse", "= present"},
    {"send", parse_send, "Sends raw bytes", "CC F0"},
    {"recv", parse_recv, "Prints or checks raw bytes", "2\n= 12 34"},
    {"sendbits", parse_sendbits, "Sends raw bits, in time order", "0110"},
    {"recvbits", parse_recvbits, "Prints or checks raw bits", "= 01"},
    {"low", parse_low, "Pulls the line low, then releases it", "200us"},
}};

}  // namespace

std::span<const StatementKind> wire_statements() {
  return kWireStatements;
}

}  // namespace bqemu::script
