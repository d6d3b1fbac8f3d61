#include <random>

#include "board/protocol.hpp"
#include "board_rig.hpp"
#include "bqemu/error.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace bqemu::test {
namespace {

using namespace std::chrono_literals;

// The example of docs/internals/control-protocol.md: -24.42 mV at 30 C.
const std::string kStart = "\xFF\xFF";
const std::string kRequest = "198164<?=00000<;401000<;20276084514?:0";
const std::string kReply = "AIHAFDLOM@@@@@LKD@A@@@LKB@BGF@HDEADOJ@";
const BoardSettings kExample{.sense = millivolts(-24.42), .temperature = celsius(30)};

struct Port : BoardRig {
  Port() : BoardRig(bq2019_type()) {}

  std::string answer_to(const std::string& characters) {
    board.write(characters);
    while (board.backlog() > 0) board.wait(100us);
    std::string answer;
    for (std::string more; !(more = board.read(300us)).empty();) answer += more;
    return answer;
  }
};

// A board that is not there, or not ours.
struct ScriptedLink : ControlLink {
  std::string name() const override { return "port"; }
  void write(std::string_view sent) override { pending = answer(std::string(sent)); }
  Duration now() const override { return time; }

  std::string read(Duration timeout) override {
    if (pending.empty()) time += timeout;
    return std::exchange(pending, {});
  }

  std::function<std::string(std::string)> answer;
  std::string pending;
  Duration time{};
};

std::string info_reply(std::uint8_t version) {
  std::string digits = protocol::encode_request({protocol::kInfoBlock, {version, 0x23}}).substr(2);
  for (char& digit : digits) digit += 0x10;
  return digits;
}

TEST_CASE_METHOD(Port, "the documented request gets the documented reply") {
  CHECK(protocol::encode_request({0x91, protocol::encode_settings(kExample)}) == kStart + kRequest);
  CHECK(pc.settings() == BoardSettings{});
  CHECK(answer_to(kStart + kRequest) == kReply);
  CHECK(pc.settings() == kExample);
  CHECK(gauge->read("TEMP") == 303);
}

TEST_CASE_METHOD(Port, "a frame cut short anywhere changes nothing and the next frame works") {
  for (std::size_t length = 0; length < kRequest.size(); ++length) {
    CAPTURE(length);
    REQUIRE(answer_to(kStart + kRequest.substr(0, length)).empty());
  }
  CHECK(pc.settings() == BoardSettings{});
  CHECK(gauge->read("TEMP") == 298);
  CHECK(answer_to(kStart + kRequest.substr(0, 37) + kStart + kRequest) == kReply);
}

TEST_CASE_METHOD(Port, "a frame with a wrong bit in any character changes nothing") {
  for (std::size_t i = 0; i < kRequest.size(); ++i) {
    std::string damaged = kRequest;
    damaged[i] = static_cast<char>(damaged[i] ^ 1 << (i + i / 8) % 8);
    CAPTURE(i);
    REQUIRE(answer_to(kStart + damaged).empty());
  }
  CHECK(pc.settings() == BoardSettings{});
  CHECK(gauge->read("TEMP") == 298);
}

TEST_CASE_METHOD(Port, "noise on the line changes nothing and a frame straight after it works") {
  std::mt19937 random(random_seed());
  for (int burst = 0; burst < 10; ++burst) {
    for (int edge = 0; edge < 100; ++edge) {
      board.pins().uart_rx = edge % 2 != 0;
      board.wait(Duration{100 + random() % 30'000});
    }
    const auto reply = protocol::decode_reply(answer_to(protocol::encode_request({17})));
    REQUIRE(reply);
    REQUIRE(protocol::decode_settings(reply->data) == BoardSettings{});
  }
}

TEST_CASE_METHOD(Port, "the board takes characters from a clock 3 percent fast or slow") {
  const double bit_ns = 1e9 / 115'200 * GENERATE(0.97, 1.03);
  const Duration start = board.now();
  int bits = 0;
  for (const unsigned char character : kStart + kRequest) {
    for (int bit = 0; bit < 10; ++bit) {
      board.pins().uart_rx = ((0x200 | character << 1) >> bit & 1) != 0;
      board.wait(start + Duration{std::llround(++bits * bit_ns)} - board.now());
    }
  }
  CHECK(answer_to("") == kReply);
}

TEST_CASE_METHOD(Port, "reserved commands get no reply and other blocks cannot be written") {
  const Board::Block ones{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
  CHECK(answer_to(protocol::encode_request({0xB1, ones})).empty());
  CHECK(answer_to(protocol::encode_request({0xD1, ones})).empty());
  CHECK(answer_to(kStart + kReply).empty());
  const auto write = [&](std::uint8_t command) {
    return protocol::decode_reply(answer_to(protocol::encode_request({command, ones})))
        .value()
        .data;
  };
  CHECK(write(0x90)[1] == 0x19);
  CHECK(write(0x92) == Board::Block{});
  CHECK(write(0x9F) == Board::Block{});
  CHECK(pc.settings() == BoardSettings{});
}

TEST_CASE("the PC says why it finds no board") {
  ScriptedLink link;
  link.answer = [](auto) { return ""; };
  CHECK_THROWS_WITH(Board(link), ContainsSubstring("port: no board answered in 3 tries of 1s"));
  CHECK(link.time == 3s);
  link.answer = [](auto sent) { return sent; };
  CHECK_THROWS_WITH(Board(link), ContainsSubstring("only echoes"));
  link.answer = [](auto) { return "login: "; };
  CHECK_THROWS_WITH(Board(link), ContainsSubstring("another kind of device"));
  link.answer = [](auto) { return info_reply(2); };
  CHECK_THROWS_WITH(Board(link), ContainsSubstring("speaks version 2 of the control protocol"));
}

TEST_CASE("the PC asks again after a damaged reply and finds a good one among noise") {
  ScriptedLink link;
  int requests = 0;
  link.answer = [&requests](auto) {
    std::string reply = info_reply(1);
    if (++requests == 1) reply[3] ^= 1;
    return "AB\xFF" + kReply + reply + "C";
  };
  CHECK(Board(link).chip().name == "bq2023");
  CHECK(requests == 2);
}

TEST_CASE_METHOD(Port, "the board sends within half a percent of 115200 baud") {
  board.write(kStart + kRequest);
  std::vector<Duration> falls;
  const Duration end = board.now() + 8ms;
  for (bool high = true; board.now() < end; board.wait(1us)) {
    if (std::exchange(high, board.pins().uart_tx) && !high) falls.push_back(board.now());
  }
  REQUIRE(!falls.empty());
  const int bits = 37 * 10 + 8;  // to bit 7 of the last character, an @
  CHECK(bits / to_seconds(falls.back() - falls.front()) == Approx(115'200).epsilon(0.005));
}

}  // namespace
}  // namespace bqemu::test
