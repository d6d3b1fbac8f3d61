// The control port to the clock, as docs/internals/control-protocol.md describes it.

#include "board/protocol.hpp"
#include "port_rig.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace bqemu::test {
namespace {

constexpr int kBit = PortRig::kBitClocks;

struct LonePort : PortRig {
  protocol::Frame random_frame(int command) {
    protocol::Frame frame{static_cast<std::uint8_t>(command)};
    for (std::uint8_t& byte : frame.data) byte = static_cast<std::uint8_t>(random());
    return frame;
  }

  static std::string digits_of(const protocol::Frame& frame) {
    return protocol::encode_request(frame).substr(2);
  }

  static std::string reply_with(const protocol::Frame& frame) {
    std::string digits = digits_of(frame);
    for (char& digit : digits) digit += 0x10;
    return digits;
  }

  void require_silence() {
    REQUIRE_THAT(answer(), Equals(""));
    REQUIRE(bytes_written == 0);
  }

  std::mt19937 random{random_seed()};
  const protocol::Frame write = random_frame(0x80 | static_cast<int>(random() % 32));
};

TEST_CASE_METHOD(LonePort, "each block is read and written with every edge on its clock") {
  for (int block = 0; block < 32; ++block) {
    CAPTURE(block);
    auto expected = blocks;
    const protocol::Frame read = random_frame(block), other = random_frame(0x80 | (31 - block));
    send("\xFF" + digits_of(read));
    REQUIRE(answer() == reply_with({read.command, expected.at(block)}));
    send("\xFF" + digits_of(other));
    REQUIRE(answer() == reply_with(other));
    expected.at(31 - block) = other.data;
    REQUIRE((blocks == expected));
    REQUIRE(bytes_written == 16 * (block + 1));
    REQUIRE(broken_rules == 0);
  }
}

TEST_CASE_METHOD(LonePort, "the port takes each bit in its middle") {
  for (const unsigned char character : "\xFF" + digits_of(write)) {
    drive(false, kBit / 2 + 2);
    drive(true, kBit / 2 - 2);
    for (int bit = 0; bit < 9; ++bit) {
      const bool level = ((0x100 | character) >> bit & 1) != 0;
      drive(!level, kBit / 2 - 1);
      drive(level, 3);
      drive(!level || bit == 8, kBit / 2 - 2);
    }
  }
  CHECK(answer() == reply_with(write));
}

TEST_CASE_METHOD(LonePort, "pauses and lows of under half a bit between characters do no harm") {
  for (const char character : "\xFF" + digits_of(write)) {
    for (const int low :
         {kBit / 2, kBit / 2 - 1, 1 + static_cast<int>(random() % (kBit / 2 - 1))}) {
      drive(false, low);
      drive(true, 1 + static_cast<int>(random() % 300));
    }
    send({&character, 1});
  }
  CHECK(answer() == reply_with(write));
}

TEST_CASE_METHOD(LonePort, "any one wrong bit of a frame leaves the port silent") {
  const std::string digits = digits_of(write);
  for (std::size_t bit = 0; bit < 4 * digits.size(); ++bit) {
    CAPTURE(bit);
    std::string damaged = digits;
    damaged[bit / 4] = static_cast<char>(damaged[bit / 4] ^ 1 << bit % 4);
    send("\xFF" + damaged);
    require_silence();
  }
}

TEST_CASE_METHOD(LonePort, "any character but a digit abandons a frame and starts the next") {
  for (int tag = 0; tag < 16; ++tag) {
    CAPTURE(tag);
    const std::string digits = digits_of(write);
    const std::size_t at = tag % 2 == 0 ? digits.size() - 1 : random() % digits.size();
    send("\xFF" + digits.substr(0, at));
    if (tag == 3) {  // with a low stop bit
      const unsigned frame = static_cast<unsigned char>(digits[at]) << 1;
      for (int bit = 0; bit < 10; ++bit) drive((frame >> bit & 1) != 0, bit < 9 ? kBit : 60);
      drive(true, kBit);
    } else {
      send(std::string(1, static_cast<char>(tag << 4 | (digits[at] & 0xF))));
    }
    bytes_written = 0;
    require_silence();
    send(digits);
    REQUIRE(answer() == reply_with(write));
  }
}

TEST_CASE_METHOD(LonePort, "a request counts only after a character that is no digit") {
  const std::string digits = digits_of(write);
  send(digits);
  require_silence();
  for (const int command : {0x11, 0xB1, 0xD1, 0x71}) {
    send("\xFF" + digits_of(random_frame(command)));
    CHECK(answer().empty() == (command != 0x11));
    for (int again = 0; again < 3; ++again) send(digits);
    require_silence();
  }
}

TEST_CASE_METHOD(LonePort, "the port does not listen while it replies") {
  send("\xFF" + digits_of(write));
  drive(true, 3 * kBit);
  for (int edge = 0; edge < 340; ++edge) drive(edge % 2 != 0, 1 + static_cast<int>(random() % 200));
  CHECK(answer() == reply_with(write));
}

TEST_CASE_METHOD(LonePort, "a reset at any time leaves the port waiting for a frame") {
  for (const std::size_t length : {0, 1, 20, 37, 38}) {
    for (int bits = 1; bits < 10; bits += 2) {
      CAPTURE(length, bits);
      send("\xFF" + digits_of(write).substr(0, length));
      drive(false, bits * kBit + 5);
      reset();
      bytes_written = 0;
      send(bits == 5 ? digits_of(write).substr(length) : "");
      if (bits >= 5) require_silence();
      drive(true, 2);
      send("\xFF" + digits_of(write));
      REQUIRE(answer() == reply_with(write));
    }
  }
}

}  // namespace
}  // namespace bqemu::test
