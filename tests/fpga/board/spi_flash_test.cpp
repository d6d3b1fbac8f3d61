#include <bit>

#include "bqemu/board_spi_flash.hpp"
#include "bqemu/error.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace bqemu::test {
namespace {

using namespace std::chrono_literals;

struct Programmer {
  // Returns what MISO carried.
  Bytes send(const Bytes& bytes, int bits_left_out = 0) {
    Bytes answer(bytes.size());
    flash.clock(false, false, false);
    for (std::size_t i = 0; i < bytes.size() * 8 - bits_left_out; ++i) {
      const bool mosi = (bytes[i / 8] >> (7 - i % 8) & 1) != 0;
      flash.clock(false, false, mosi);
      if (flash.clock(false, true, mosi)) answer[i / 8] |= 0x80 >> i % 8;
    }
    flash.clock(true, false, false);
    return answer;
  }

  void wait_us(int us) {
    for (int i = 0; i < us * 12; ++i) flash.clock(true, false, false);
  }

  void wake() {
    send({0xAB});
    wait_us(30);
  }

  int status() { return send({0x05, 0})[1]; }

  SpiFlash flash{{.program = 100us, .erase = 1ms}};
};

TEST_CASE_METHOD(Programmer, "the SPI flash looks busy until it has been woken") {
  CHECK(status() == 0xFF);
  send({0xAB});
  CHECK(status() == 0xFF);
  wait_us(30);
  CHECK(status() == 0);
  send({0xB9});
  CHECK(status() == 0xFF);
}

TEST_CASE_METHOD(Programmer, "the SPI flash programs only after a write enable and whole bytes") {
  wake();
  send({0x02, 0, 0, 0, 0x12});
  send({0x06});
  send({0x02, 0, 0, 0, 0x12, 0x34}, 3);
  CHECK(status() == 0b10);
  send({0x04});
  send({0x20, 0, 0, 0});
  CHECK(status() == 0);
  CHECK(flash.read(0, 1) == Bytes{0xFF});
  CHECK(flash.commands_ignored() == 3);
}

TEST_CASE_METHOD(Programmer, "an SPI flash program clears bits and wraps within its page") {
  flash.write(0x1FF, {0x0F});
  wake();
  send({0x06});
  send({0x02, 0, 1, 0xFF, 0x3C, 0x42});
  CHECK(status() == 0b11);
  CHECK(send({0x03, 0, 1, 0xFF, 0})[4] == 0xFF);
  wait_us(100);
  CHECK(status() == 0);
  CHECK(send({0x03, 0, 1, 0xFF, 0, 0}) == Bytes{0xFF, 0xFF, 0xFF, 0xFF, 0x0C, 0xFF});
  CHECK(flash.read(0x100, 1) == Bytes{0x42});
}

TEST_CASE_METHOD(Programmer, "an interrupted SPI flash erase leaves its sector part erased") {
  flash.write(0xFFF, Bytes(4098, 0));
  wake();
  send({0x06});
  send({0x20, 0, 0x12, 0x34});
  wait_us(500);
  SpiFlash interrupted = flash;
  interrupted.cut_power(random_seed());
  int ones = 0;
  for (const std::uint8_t byte : interrupted.read(0x1000, 4096)) ones += std::popcount(byte);
  CHECK(ones == Approx(4096 * 4).epsilon(0.05));

  wait_us(500);
  CHECK(flash.read(0x1000, 4096) == Bytes(4096, 0xFF));
  CHECK(flash.read(0xFFF, 1) == Bytes{0});
  CHECK(flash.read(0x2000, 1) == Bytes{0});
}

TEST_CASE("an SPI flash file is a raw dump from address 0") {
  const ScratchDir folder;
  SpiFlash flash;
  flash.load(folder / "missing.bin");
  flash.write(0x1001, {0x42});
  flash.save(folder / "dump.bin");
  std::string expected(0x2000, '\xFF');
  expected[0x1001] = 0x42;
  CHECK(read_file(folder / "dump.bin") == expected);

  SpiFlash loaded;
  loaded.load(folder / "dump.bin");
  CHECK(loaded.read(0x1000, 3) == Bytes{0xFF, 0x42, 0xFF});
  CHECK_THROWS_AS(loaded.load(folder.path()), InputError);
}

}  // namespace
}  // namespace bqemu::test
