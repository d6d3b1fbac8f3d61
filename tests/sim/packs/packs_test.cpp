// Several packs, and looking into one.

#include <random>

#include "bqemu/hal.h"
#include "pack_script.hpp"

namespace bqemu::test {
namespace {

const std::string kTwoPacks =
    "chip bq2019 name=A rsense=10mOhm id=AA00000000000000\n"
    "chip bq2019 name=B rsense=20mOhm id=BB00000000000000 inserted=no\n";

TEST_CASE("each pack has its own battery, and one that is removed goes on counting") {
  check_script(kTwoPacks + R"(
      set current -1A
      pack B
      set temp 45C
      pack all
      set temp 25C
      pack A
      set temp 0C
      wait 6min
      set current 0A
      read 0x78 = 0xAA
      read TEMP = 273
      read DCR = 327 +- 1
      remove A
      insert B
      wait 6min
      read 0x78 = 0xBB
      read TEMP = 298
      read DCR = 1310 +- 1
      peek discharge_mah = 100 +- 0.01
      pack all
      peek discharge_mah = 200 +- 0.1)");
}

TEST_CASE("a pack that is pulled in mid-transfer stops answering, and works when it is back") {
  PackScript packs(kTwoPacks);
  CHECK_FALSE(packs.attempt("remove A after 2.5ms\nread 0x78").passed());
  CHECK_FALSE(packs.attempt("read 0x78").passed());
  packs.run("insert A\nread 0x78 = 0xAA");
}

TEST_CASE("a contact that bounces spoils transfers until it has settled") {
  PackScript packs(GENERATE(as<std::string>{}, "chip bq2019 name=A", "chip bq2023 name=A"));
  CHECK_FALSE(packs.attempt("remove A\ninsert A bounce=50ms\nread CLR = 0x60").passed());
  packs.run("wait 50ms\nread CLR = 0x60");
}

TEST_CASE("a bq2023 that is removed has PDET low, and leaves the others on the wire") {
  check_script(R"(
      chip bq2023 name=A id=09010000000000
      chip bq2023 name=B id=09020000000000
      set sense -50mV
      remove B
      search = 09010000000000
      wait 1min
      pack B
      peek asleep = 1
      peek DCR = 0
      insert B after 5ms
      wait 1min
      pack all
      select 09020000000000
      peek asleep = 0
      peek DCR = 273 +- 1)");
}

TEST_CASE("a carry strikes the pack on the wire, whatever a removed one last sent") {
  PackScript packs(kTwoPacks + "read DCRL\nremove A\ninsert B\npack B\nset sense -50mV\nwait 1s");
  packs.run("fault carry DCR\nread DCRL < 10\nread DCRH = 1");
}

TEST_CASE("two HDQ packs are never on one wire") {
  CHECK_THROWS_WITH(Script::parse("chip bq2019 name=A\nchip bq2019 name=B"),
                    ContainsSubstring("inserted=no"));
  CHECK_THROWS_WITH(PackScript(kTwoPacks + "insert B after 1ms\nremove A after 2ms\nwait 1s"),
                    ContainsSubstring("test.bq:3: pack 'B' cannot go in while 'A' is"));
}

TEST_CASE("a part with a start-up time is deaf for that long after its supply returns") {
  PackScript pack(
      fmt::format("chip {} startup=300ms\nread 0x01", GENERATE("bq2019", "bq2023", "bq2016")));
  CHECK_FALSE(pack.attempt("power off\npower on nowait\nwait 290ms\nread 0x01").passed());
  pack.run("wait 10ms\nread 0x01\npower off\npower on\nread 0x01");
}

TEST_CASE("peek gives what a read gives, for every address after a random life") {
  const ChipType& type = *GENERATE(from_range(chip_types()));
  std::mt19937 random(random_seed());
  const auto pick = [&](std::size_t count) { return random() % count; };
  ChipConfig config = patterned(type, std::min<std::size_t>(type.flash_bytes, 0x60));
  for (std::uint8_t& byte : config.id) byte = static_cast<std::uint8_t>(random());
  Bench bench(config);
  const std::unique_ptr<Host> host = make_host(type.bus, bench);
  const std::unique_ptr<Driver> driver = type.make_driver(*host);
  for (int round = 0; round < 8; ++round) {
    bench.set_temperature(celsius(static_cast<double>(pick(90)) - 20));
    bench.set_sense(millivolts(static_cast<double>(pick(200)) - 100));
    for (int i = 0; i < 6; ++i) {
      const Register& reg = type.registers[pick(type.registers.size())];
      driver->write(reg.address, static_cast<std::uint8_t>(random()));
    }
    driver->write(type.bus == Bus::Sdq ? 0xE0 + round : round, static_cast<std::uint8_t>(random()));
    bench.wait(3min);
    const int first = type.bus == Bus::Sdq ? 0xDC : 0, last = type.bus == Bus::Sdq ? 0x124 : 0x7F;
    for (int address = first; address <= last; ++address) {
      const Register byte{"", static_cast<std::uint16_t>(address)};
      // The value may move during the read, but hardly at two reads in a row.
      const auto agrees = [&] { return driver->read(byte) == bench.pack().peek(byte); };
      CAPTURE(type.name, round, address);
      REQUIRE((agrees() || agrees() || agrees()));
    }
  }
}

TEST_CASE("peek takes no time and wakes nothing") {
  PackScript pack("chip bq2019\nset temp 30C\npeek TEMP = 303\nwrite FCMD 0xF6\nwait 1min");
  const double before = pack.seconds();
  pack.run("peek asleep = 1\npeek MODE = 0x0E\npeek DCR < 0.5\npeek asleep = 1");
  CHECK(pack.seconds() == before);
  pack.run("read MODE\npeek asleep = 0");
  CHECK(pack.attempt("peek asleep = 1\npeek MODE != 0x0E\npeek erases > 0").failures.size() == 3);
}

TEST_CASE("C peeks into the pack that the last pack statement has named") {
  REQUIRE(bqemu_open((kTwoPacks + "pack B\ncell lfp 1Ah soc=40%").c_str()) == BQEMU_OK);
  double value = 0;
  CHECK(bqemu_peek("soc_percent", &value) == BQEMU_OK);
  CHECK(value == Approx(40));
  CHECK(bqemu_run("pack A") == BQEMU_OK);
  CHECK(bqemu_peek("soc_percent", &value) == BQEMU_BAD_INPUT);
  CHECK_THAT(bqemu_error(), ContainsSubstring("needs a cell"));
  CHECK(bqemu_close() == BQEMU_BAD_INPUT);
}

TEST_CASE("a log that is replaced in the middle of a slope counts what has been played") {
  // From -5 A to 0 in 1 s, cut after 0.4567 s: 1.7621 As, or 3.207 counts at 20 mOhm.
  const PackScript pack(
      "chip bq2019 rsense=20mOhm\nrepeat 1000\nplay fall.csv\nwait 456.7ms\nend\n"
      "set current 0A\nwait 20ms\nread DCR = 3207 +- 1",
      {{"fall.csv", "Time (s),Current (A)\n0,-5\n1,0\n"}});
}

}  // namespace
}  // namespace bqemu::test
