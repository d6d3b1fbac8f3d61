// The FCMD codes of Table 5 that move or change flash, and the erratum.

#include "bqemu/faults.hpp"
#include "support/rig.hpp"
#include "support/timing.hpp"

namespace bqemu::test {
namespace {

using Command = Bq2019::Command;

ChipConfig used_part() {
  ChipConfig config = patterned(bq2019_type(), 0x60);
  std::copy_n(Bytes{0x12, 0x34, 0x25}.begin(), 3, config.flash.begin() + 0x75);
  return config;
}

Bytes read_range(Bq2019& chip, int first, int count) {
  Bytes bytes;
  for (int i = 0; i < count; ++i) bytes.push_back(chip.read(first + i));
  return bytes;
}

Bytes slice(const Bytes& bytes, int first, int count) {
  return {bytes.begin() + first, bytes.begin() + first + count};
}

TEST_CASE("power-on loads page 0 and the offset from flash and shows pages 1 and 2") {
  const ChipConfig config = used_part();
  Bq2019Rig rig(config);
  CHECK(read_range(rig.chip, 0x00, 0x60) == slice(config.flash, 0x00, 0x60));
  CHECK(read_range(rig.chip, 0x75, 3) == slice(config.flash, 0x75, 3));
}

TEST_CASE("command 0x0F ANDs FPD into the flash byte at FPA and ignores other addresses") {
  const ChipConfig config = used_part();
  Bq2019Rig rig(config);
  FlashImage expected = config.flash;
  for (int address = 0; address < 0x100; ++address) {
    const auto value = static_cast<std::uint8_t>(address * 91 + 0x6D);
    rig.chip.program(static_cast<std::uint8_t>(address), value);
    if (address < 0x60 || (address >= 0x75 && address <= 0x77)) expected[address] &= value;
    REQUIRE(rig.bench.chip().flash() == expected);
  }
  CHECK(read_range(rig.chip, 0x20, 0x40) == slice(expected, 0x20, 0x40));
  CHECK(read_range(rig.chip, 0x00, 0x20) == slice(config.flash, 0x00, 0x20));  // RAM is as it was
  CHECK(read_range(rig.chip, 0x75, 3) == slice(config.flash, 0x75, 3));
}

TEST_CASE("commands 0x40 to 0x43 each erase their own page") {
  const int page = GENERATE(0, 1, 2, 3);
  const ChipConfig config = used_part();
  Bq2019Rig rig(config);
  rig.chip.write("FPA", 0x7F);
  rig.chip.run(static_cast<Command>(0x40 + page));
  FlashImage expected = config.flash;
  std::fill_n(expected.begin() + 32L * page, 32, 0xFF);
  CHECK(rig.bench.chip().flash() == expected);
  CHECK(read_range(rig.chip, 0x00, 0x20) == slice(config.flash, 0x00, 0x20));
  CHECK(read_range(rig.chip, 0x75, 3) == slice(config.flash, 0x75, 3));
}

TEST_CASE("command 0x45 ANDs the RAM into page 0 and 0x48 copies page 0 to the RAM") {
  const ChipConfig config = used_part();
  Bq2019Rig rig(config);
  FlashImage expected = config.flash;
  Bytes ram;
  for (int address = 0; address < 0x20; ++address) {
    ram.push_back(static_cast<std::uint8_t>(address * 73 + 0xB5));
    rig.chip.write(address, ram.back());
    expected[address] &= ram.back();
  }
  rig.chip.write("OFFCTL", 0x99);
  rig.chip.run(Command::RamToFlash);
  CHECK(rig.bench.chip().flash() == expected);
  CHECK(read_range(rig.chip, 0, 0x20) == ram);
  rig.chip.run(Command::FlashToRam);
  CHECK(read_range(rig.chip, 0, 0x20) == slice(expected, 0, 0x20));
  CHECK(rig.chip.read("OFFCTL") == 0x99);
  CHECK(rig.bench.chip().flash() == expected);
}

TEST_CASE("an unknown command changes nothing and FCMD clears itself") {
  const ChipConfig config = used_part();
  Bq2019Rig rig(config);
  rig.chip.write(0, 0x00);
  rig.chip.write("MODE", 0x00);
  for (int code = 0; code < 0x100; ++code) {
    if (code == 0x0F || (code >= 0x40 && code <= 0x43) || code == 0x45 || code == 0x48) continue;
    if (code == 0xF6 || code == 0xF7) continue;
    CAPTURE(code);
    rig.chip.write("CLR", 0x08);
    rig.chip.write("FCMD", code);
    run_whole_ticks(rig.bench, -0.001, 90 * kGaugeTick);
    CHECK(rig.chip.read("FCMD") == 0);
    CHECK(rig.chip.read("DTCL") == 1);  // it has not gone to sleep
  }
  CHECK(rig.bench.chip().flash() == config.flash);
  CHECK(rig.chip.read(0) == 0x00);
  CHECK(rig.chip.read("CAL") == 0x25);
}

TEST_CASE("a byte takes 90 us and a page 1520 us") {
  const auto [code, microseconds] =
      GENERATE(table<int, int>({{0x0F, 90}, {0x40, 1520}, {0x43, 1520}, {0x45, 1520}}));
  Bq2019Rig rig(GENERATE(4'000'000, 50'000'000));
  const Probe fcmd = rig.bench.chip().probe("FCMD");
  rig.host.send(0x80 | 0x62);
  rig.host.send(static_cast<std::uint8_t>(code));  // returns as the last bit rises
  rig.bench.wait(std::chrono::microseconds{microseconds - 2});
  CHECK(fcmd.read() == code);
  rig.bench.wait(5us);
  CHECK(fcmd.read() == 0);
}

TEST_CASE("a very quick host sees FCMD busy and disturbs no operation") {
  const ChipConfig config = used_part();
  Bq2019Rig rig(config);
  const HostTiming quick{180us, 2us, 2us, 75us, 4us, 65us};
  rig.host.set_timing(quick);
  rig.chip.write("FCMD", 0x41);
  rig.bench.wait(GENERATE(0ns, 84ns, 167ns, 250ns));  // on clocks in a row
  rig.chip.write("FCMD", 0x42);                       // ignored
  CHECK(rig.bench.chip().probe("FCMD").read() == 0x41);
  rig.bench.wait(2ms);
  FlashImage expected = config.flash;
  std::fill_n(expected.begin() + 0x20, 32, 0xFF);
  CHECK(rig.bench.chip().flash() == expected);
  rig.chip.write("FCMD", 0x41);
  CHECK(rig.chip.read("FCMD") == 0x41);
}

TEST_CASE("a transfer on any clock of a page copy loses nothing") {
  const ChipConfig config = used_part();
  Bq2019Rig rig(config, {4'000'000});
  rig.host.set_timing({180us, 2us, 2us, 75us, 4us, 65us});
  for (Duration delay = 0us; delay < 46us; delay += 250ns) {  // each clock of one byte's time
    const auto value = static_cast<std::uint8_t>(delay / 250ns);
    for (const bool writing : {false, true}) {
      rig.bench.wait(2ms);
      rig.chip.run(Command::ErasePage0);
      rig.chip.write("FCMD", 0x45);
      rig.bench.wait(delay);
      if (writing) rig.chip.write(0x00, value);
      if (!writing) CHECK(rig.chip.read(0x3F) == config.flash[0x3F]);
      rig.bench.wait(2ms);
      REQUIRE(slice(rig.bench.chip().flash(), 1, 0x5F) == slice(config.flash, 1, 0x5F));
    }
    CHECK(rig.chip.read(0x00) == value);
  }
}

TEST_CASE("losing power in an erase keeps what has been done") {
  const ChipConfig config = used_part();
  Bq2019Rig rig(config);
  cut_power_in_flash(rig.bench, 80us + 10 * 45us + 20us);  // within the eleventh byte
  rig.chip.run(Command::ErasePage1);
  rig.bench.wait(Bench::kPowerOnDelay);
  Bytes expected = slice(config.flash, 0x20, 32);
  std::fill_n(expected.begin(), 11, 0xFF);
  CHECK(read_range(rig.chip, 0x20, 32) == expected);
}

TEST_CASE("the erratum gives 0xFF from pages 1 and 2 only when injected") {
  check_script(R"(chip bq2019
    write 0 0x11
    write FPD 0x22
    write FPA 0x20
    write FCMD 0x0F
    write FPA 0x5F
    write FCMD 0x0F
    fault erratum once
    read 0 = 0x11
    read FPD = 0x22
    read 0x20 = 0xFF
    read 0x20 = 0x22
    fault erratum sticky
    read 0x5F = 0xFF
    read 0x20 = 0xFF
    read 0 = 0x11
    write FCMD 0x48     # the datasheet's safeguard
    read 0x5F = 0x22
    fault erratum sticky
    power off
    power on
    read 0x20 = 0x22)");
}

}  // namespace
}  // namespace bqemu::test
