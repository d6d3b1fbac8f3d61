// The memory commands and the map of Table 4.

#include "bqemu/faults.hpp"
#include "support/rig.hpp"
#include "support/timing.hpp"

namespace bqemu::test {
namespace {

constexpr int kFlashBytes = 0xE0, kFed = 0x101;

ChipConfig used_part() {
  return patterned(bq2023_type(), kFlashBytes);
}

// The whole map of that part after power-on, at 25 C.
Bytes power_on_map() {
  Bytes map = used_part().flash;
  map.resize(kFlashBytes);
  map.resize(0x110, 0x00);
  std::ranges::copy(Bytes{0xFF, 0xA8, 0x04, 0x60, 0x4E}, map.begin() + kFed);
  return map;
}

// Skip ROM and these bytes. Checks the CRC that follows them.
void start(SdqHost& host, const Bytes& header) {
  host.skip_rom();
  for (const std::uint8_t byte : header) host.send(byte);
  CHECK(host.receive() == crc8(header));
}

Bytes header(std::uint8_t command, int address) {
  return {command, static_cast<std::uint8_t>(address), static_cast<std::uint8_t>(address >> 8)};
}

void expect_with_crc(SdqHost& host, const Bytes& map, int first, int end) {
  const Bytes expected(map.begin() + first, map.begin() + end);
  Bytes received(expected.size());
  for (std::uint8_t& byte : received) byte = host.receive();
  CHECK(received == expected);
  CHECK(host.receive() == crc8(expected));
}

bool is_silent(SdqHost& host) {
  return host.receive() == 0xFF && host.receive() == 0xFF && host.receive() == 0xFF;
}

TEST_CASE("a read with page CRCs gives one at the end of each page and of the map") {
  const int first = GENERATE(0x00, 0xBF, 0xE1, 0x10F);
  Bq2023Rig rig(used_part());
  start(rig.host, header(0xC3, first));
  for (int at = first; at < 0x110; at = at / 32 * 32 + 32) {
    expect_with_crc(rig.host, power_on_map(), at, std::min(at / 32 * 32 + 32, 0x110));
  }
  CHECK(is_silent(rig.host));
}

TEST_CASE("a read with a field CRC gives one at the end of the map") {
  const int first = GENERATE(0x00, 0xFF, 0x10F);
  Bq2023Rig rig(used_part());
  start(rig.host, header(0xF0, first));
  expect_with_crc(rig.host, power_on_map(), first, 0x110);
  CHECK(is_silent(rig.host));
}

TEST_CASE("a byte and its CRC agree while a counter moves") {
  Bq2023Rig rig;
  rig.bench.set_sense(millivolts(-100));
  rig.host.set_timing({500us, 500us, 6us, 62us, 30ms, 13us, 70us});  // two counts in every byte
  const Bytes first = rig.chip.read_page(0x10E);
  CHECK(rig.chip.read_page(0x10E) > first);
}

TEST_CASE("a later byte of a write starts its CRC from the low byte of its address") {
  check_script(R"(chip bq2023
    reset = present
    send CC 0F E0 00 11
    recv = 9E 11
    send 22
    recv = 28 22
    read 0xE0 = 0x11
    read 0xE1 = 0x22)");
}

TEST_CASE("a write ANDs into flash and replaces RAM across every page") {
  Bq2023Rig rig(used_part());
  Bytes expected = power_on_map();
  for (const int salt : {0x6D, 0x92}) {
    Bytes data;
    for (int address = 0; address < 0x100; ++address) {
      data.push_back(static_cast<std::uint8_t>(address * 91 + salt));
      expected[address] = address < kFlashBytes ? expected[address] & data.back() : data.back();
    }
    CHECK(rig.chip.write_memory(0, data) == Bytes(expected.begin(), expected.begin() + 0x100));
    CHECK(rig.chip.read_field(0) == expected);
  }
}

TEST_CASE("a write changes only the writable bits of the registers") {
  Bq2023Rig rig(used_part());
  Bytes expected = power_on_map();
  for (const std::uint8_t value : Bytes{0xFF, 0xAA, 0x55, 0x00}) {
    expected[0x104] = value & 0x60;
    expected[0x105] = value & 0x4E;
    for (int address = 0x100; address < 0x110; ++address) {
      if (address == 0x101) continue;  // FED
      CHECK(rig.chip.write_memory(address, Bytes{value}) == Bytes{expected[address]});
    }
    CHECK(rig.chip.read_field(0) == expected);
  }
}

TEST_CASE("a write goes on to the next byte only after a modifiable address") {
  Bq2023Rig rig(used_part());
  for (int address = 0xFE; address <= 0x120; ++address) {
    CAPTURE(address);
    const bool modifiable =
        address < 0x100 || address == 0x101 || address == 0x104 || address == 0x105;
    rig.chip.write_memory(address, Bytes{0xFF});
    rig.host.send(0x00);  // the next byte, whose CRC is 0xFF at none of these addresses
    CHECK((rig.host.receive() != 0xFF) == modifiable);
  }
}

TEST_CASE("a write that runs on from RAM never reaches CLR") {
  Bq2023Rig rig;
  rig.run(-24.42, 46s);
  CHECK_THROWS_AS(rig.chip.write_memory(0xFE, Bytes(8, 0x1F)), BusError);
  CHECK(rig.chip.read(0xFF) == 0x1F);
  CHECK(rig.chip.read("DCR") == 102);
}

TEST_CASE("the read-back is right with no wait for the programming") {
  Bq2023Rig rig(used_part());
  rig.host.set_timing(host_timing(Bus::Sdq, "fast"));
  start(rig.host, {0x0F, 0x21, 0x00, 0x3C});
  rig.host.send(0x5A);
  CHECK(rig.host.receive() == (used_part().flash[0x21] & 0x3C));
}

TEST_CASE("anything but 0x5A programs and erases nothing and ends the command") {
  Bq2023Rig rig(used_part());
  for (int bit = 0; bit < 8; ++bit) {
    for (const Bytes& command : {Bytes{0x0F, 0x21, 0x00, 0x00}, header(0x40, 0x20)}) {
      start(rig.host, command);
      rig.host.send(0x5A ^ 1 << bit);
      rig.host.send(0x5A);
      CHECK(is_silent(rig.host));
    }
  }
  CHECK(rig.bench.chip().flash() == used_part().flash);
}

TEST_CASE("a reset at any bit of any command leaves flash alone unless all of 0x5A had come") {
  // What the host sends, with FF for each byte that it reads, and where the code 0x5A ends.
  const auto [bytes, code_end] = GENERATE(table<Bytes, int>({
      {{0x33, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF}, 0},
      {{0x55, 0x09, 0x01, 0, 0, 0, 0, 0, 0xFB, 0x99, 0xFF}, 0},
      {{0xF0, 0xFF, 0xFF, 0xFF}, 0},
      {{0xCC, 0xC3, 0x1F, 0x00, 0xFF, 0xFF, 0xFF, 0xFF}, 0},
      {{0xCC, 0xF0, 0x0F, 0x01, 0xFF, 0xFF, 0xFF, 0xFF}, 0},
      {{0xCC, 0x0F, 0x40, 0x00, 0x00, 0xFF, 0x5A, 0xFF}, 7},
      {{0xCC, 0x0F, 0x01, 0x01, 0xFE, 0xFF, 0x5A, 0xFF}, 7},
      {{0xCC, 0x40, 0x40, 0x00, 0xFF, 0x5A, 0xFF}, 6},
  }));
  const FlashImage before = used_part().flash;
  Bq2023Rig rig(used_part());
  for (int bits = 0; bits <= 8 * std::ssize(bytes); ++bits) {
    CAPTURE(bytes, bits);
    rig.host.reset();
    for (int i = 0; i < bits; ++i) rig.host.send_bit((bytes.at(i / 8) >> i % 8 & 1) != 0);
    CHECK(rig.chip.program_profile() == 0x55);  // starts with the reset
    CHECK((rig.bench.chip().flash() != before) == (code_end != 0 && bits >= 8 * code_end));
  }
}

TEST_CASE("each code of Table 7 erases its own page and no other code erases anything") {
  Bq2023Rig rig(used_part());
  FlashImage expected = used_part().flash;
  rig.chip.write(0xE0, 0x12);
  rig.chip.write(kFed, 0x7F);
  expected.back() = 0x7F;
  std::vector<int> bad_codes{0xE0, 0x100, 0x101, 0x120};
  for (const int bit : {0, 1, 2, 3, 4, 8, 9, 10, 11, 12, 13, 14, 15})
    bad_codes.push_back(0x20 | 1 << bit);
  for (const int code : bad_codes) {
    start(rig.host, header(0x40, code));
    rig.host.send(0x5A);
    CHECK(is_silent(rig.host));
  }
  CHECK(rig.bench.chip().flash() == expected);
  for (const int page : {3, 0, 6, 1, 5, 2, 4}) {
    rig.chip.erase_page(page);
    std::fill_n(expected.begin() + 32L * page, 32, 0xFF);
    CHECK(rig.bench.chip().flash() == expected);
  }
  CHECK(rig.chip.read(0xE0) == 0x12);
}

TEST_CASE("a 0 in FED locks its page for good") {
  const int locked = GENERATE(range(0, 7));
  Bq2023Rig rig(used_part());
  rig.chip.lock_page(locked);
  rig.chip.write(kFed, 0xFF);
  if (GENERATE(false, true)) rig.power_cycle();
  CHECK(rig.chip.read(kFed) == (0xFF ^ 1 << locked));
  for (int page = 0; page < 7; ++page) {
    const auto last = static_cast<std::uint16_t>(32 * page + 31);
    const std::uint8_t old = used_part().flash[last];
    CHECK(rig.chip.write_memory(last, Bytes{0x00}).front() == (page == locked ? old : 0x00));
    CHECK(rig.chip.read(last) == (page == locked ? old : 0x00));
    rig.chip.erase_page(page);
    CHECK(rig.chip.read(last) == (page == locked ? old : 0xFF));
  }
  rig.chip.lock_page(6 - locked);  // FED itself is never locked
  CHECK(rig.chip.read(kFed) == (0xFF & ~(1 << locked) & ~(1 << (6 - locked))));
}

TEST_CASE("from 0x120 up the low bytes 0x20 to 0xFF repeat flash and RAM") {
  Bq2023Rig rig(used_part());
  for (int bit = 8; bit < 16; ++bit) {
    const int high = 1 << bit;
    CHECK(rig.chip.read(high | 0x3F) == used_part().flash[0x3F]);
    rig.chip.write(high | 0xFF, static_cast<std::uint8_t>(bit));
    rig.chip.write(high | (0xD0 + bit), 0x00);
    CHECK(rig.chip.read(0xFF) == bit);
    CHECK(rig.chip.read(0xD0 + bit) == 0x00);
  }
  CHECK(rig.chip.read_field(0xFFDE).size() == 34 + 0x110);
}

TEST_CASE("a command at an address that does not exist ends after its CRC") {
  Bq2023Rig rig(used_part());
  for (const int address :
       {0x110, 0x11F, 0x204, 0x304, 0x504, 0x904, 0x1104, 0x2104, 0x4104, 0x8104}) {
    start(rig.host, header(0xC3, address));
    CHECK(is_silent(rig.host));
    start(rig.host, header(0xF0, address));
    rig.host.send(0x99);  // as a new command, this would be answered
    CHECK(is_silent(rig.host));
    Bytes write = header(0x0F, address);
    write.push_back(0x00);
    start(rig.host, write);
    rig.host.send(0x5A);
    CHECK(is_silent(rig.host));
  }
  CHECK(rig.chip.read_field(0) == power_on_map());
}

TEST_CASE("the program profile is 0x55") {
  Bq2023Rig rig;
  CHECK(rig.chip.program_profile() == 0x55);
  CHECK(is_silent(rig.host));
}

TEST_CASE("a byte takes 200 us and an erase 1500 us") {
  const auto [command, time] = GENERATE(
      table<Bytes, Duration>({{{0x0F, 0x21, 0x00, 0x00}, 200us}, {{0x40, 0x20, 0x00}, 1500us}}));
  Bq2023Rig rig;
  const Probe state = rig.bench.chip().probe("flash_state");
  start(rig.host, command);
  rig.host.send(0x5A);  // returns as its last bit rises
  rig.bench.wait(time - 1us);
  CHECK(state.words(state.read()) != "Ready");
  rig.bench.wait(2us);
  CHECK(state.words(state.read()) == "Ready");
}

TEST_CASE("losing power in an erase keeps what has been done") {
  Bq2023Rig rig(used_part());
  cut_power_in_flash(rig.bench, 60us + 10 * 45us + 20us);  // within the eleventh byte
  rig.chip.erase_page(2);
  rig.bench.wait(Bench::kPowerOnDelay);
  Bytes expected = power_on_map();
  std::fill_n(expected.begin() + 0x40, 11, 0xFF);
  CHECK(rig.chip.read_field(0) == expected);
}

TEST_CASE("temperature is in quarter kelvins") {
  Bq2023Rig rig;
  for (const int quarters : {0, 1012, 1023, 1024, 1192, 0x555, 0x2AA, 2047}) {
    rig.bench.set_temperature(kelvin(quarters / 4.0 + 0.2));
    CHECK(rig.chip.read("TEMP") == quarters);
  }
  CHECK(rig.chip.temperature() == kelvin(511.75));
}

TEST_CASE("RAM and the counters survive a loss of power only with RBI") {
  const bool backup = GENERATE(true, false);
  Bq2023Rig rig(used_part());
  rig.bench.set_temperature(celsius(60));
  rig.chip.write_memory(0xE0, Bytes(32, 0xFF));
  rig.chip.write("CLR", 0x00);
  rig.chip.write("MODE", 0x00);
  run_whole_ticks(rig.bench, -24.42, 225s);
  run_whole_ticks(rig.bench, 48.84, 225s);
  rig.bench.power_off(backup);
  rig.run(-100, 10min);  // nothing counts meanwhile
  CHECK_FALSE(rig.host.reset());
  rig.bench.set_temperature(celsius(25));
  rig.bench.power_on();

  Bytes expected = power_on_map();
  if (backup) {
    std::fill_n(expected.begin() + 0xE0, 32, 0xFF);
    // CTC and DTC 256, SCR 2, CCR 1000, DCR 500.
    std::ranges::copy(Bytes{0, 1, 0, 1, 2, 0, 0xE8, 0x03, 0xF4, 0x01}, expected.begin() + 0x106);
  }
  CHECK(rig.chip.read_field(0) == expected);
}

TEST_CASE("RBI that comes too late does not bring RAM back") {
  check_script(
      "chip bq2023\nwrite 0xFF 0x77\npower off\npower off backup\npower on\nread 0xFF = 0");
}

}  // namespace
}  // namespace bqemu::test
