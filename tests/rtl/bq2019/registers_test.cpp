// Table 4: each address's reset value, access and side effects.

#include <map>

#include "support/rig.hpp"

namespace bqemu::test {
namespace {

Bytes read_everything(Bq2019Rig& rig) {
  Bytes all;
  for (int address = 0; address < 0x80; ++address) all.push_back(rig.chip.read(address));
  return all;
}

// A blank part at 25 C, with an ID of zeros.
Bytes power_on_map() {
  Bytes all(0x80, 0x00);
  std::fill_n(all.begin(), 0x60, 0xFF);
  const std::map<int, int> others{{0x60, 298 - 256}, {0x61, 1},    {0x63, 0x60}, {0x64, 0x0E},
                                  {0x75, 0xFF},      {0x76, 0xFF}, {0x77, 0x3F}};
  for (const auto& [address, value] : others) all[address] = static_cast<std::uint8_t>(value);
  return all;
}

TEST_CASE("after power-on every address holds its reset value") {
  Bq2019Rig rig;
  CHECK(read_everything(rig) == power_on_map());

  for (const char* name : {"FPA", "FPD", "OFFCTL", "OFFCTM"}) rig.chip.write(name, 0x5A);
  rig.chip.write("CLR", 0x00);
  rig.chip.write("CAL", 0xC0);
  rig.chip.write(0x1F, 0x00);
  rig.bench.set_temperature(celsius(70));
  rig.run(50, 2min);
  rig.run(-50, 2min);
  rig.bench.set_temperature(celsius(25));
  rig.chip.write("MODE", 0xC0);
  rig.power_cycle();
  CHECK(read_everything(rig) == power_on_map());
}

TEST_CASE("a write changes only the writable bits of its own address") {
  const std::map<int, int> writable{{0x63, 0x60}, {0x64, 0xCE}, {0x6F, 0xFF}, {0x70, 0xFF},
                                    {0x75, 0xFF}, {0x76, 0xFF}, {0x77, 0xDF}};
  Bq2019Rig rig;
  Bytes expected = power_on_map();
  const bool rising = GENERATE(true, false);  // a write that also hits another address shows in one
  for (const int flip : {0x00, 0xFF}) {
    for (int i = 0; i < 0x80; ++i) {
      const int address = rising ? i : 0x7F - i;
      const int value = ((address * 29 + 7) & 0xFF) ^ flip;
      if (address == 0x62) continue;  // FCMD
      rig.chip.write(address, static_cast<std::uint8_t>(value));
      const int mask = address < 0x20               ? 0xFF
                       : writable.contains(address) ? writable.at(address)
                                                    : 0;
      expected[address] = static_cast<std::uint8_t>((expected[address] & ~mask) | (value & mask));
    }
    CHECK(read_everything(rig) == expected);
  }
  CHECK(rig.bench.chip().flash() == FlashImage(128, 0xFF));
}

TEST_CASE("the ID ROM is read from 0x78 up") {
  const std::string id = GENERATE("0123456789ABCDEF", "FEDCBA9876543210");
  ChipConfig config(bq2019_type());
  config.set("id", id);
  Bq2019Rig rig(config);
  for (int i = 0; i < 8; ++i)
    CHECK(rig.chip.read(0x78 + i) == std::stoi(id.substr(2UL * i, 2), nullptr, 16));
  CHECK(rig.chip.id() == config.id);
}

TEST_CASE("temperature is nine bits of kelvin") {
  Bq2019Rig rig;
  for (const int degrees : {0, 253, 255, 256, 298, 343, 170, 511}) {
    rig.bench.set_temperature(kelvin(degrees + 0.9));
    CHECK(rig.chip.read("TMPL") == degrees % 256);
    CHECK(rig.chip.read("TMPH") == degrees / 256);
    CHECK(rig.chip.temperature() == kelvin(degrees));
  }
}

TEST_CASE("DISREG drives its output") {
  check_script(
      "chip bq2019\npin DISREG = 0\nwrite MODE 0x4E\npin DISREG = 1\nwrite MODE 0x8E\npin DISREG = "
      "0");
}

TEST_CASE("TVOS shorts the input and leaves only the offset") {
  check_script(R"(chip bq2019 offset=305.25uV
    write MODE 0x8E
    set sense -50mV
    wait 6min
    read CCR = 10
    read DCR = 0
    read DTC = 0)");
}

TEST_CASE("byte pairs are not latched") {
  Bq2019Rig rig;
  rig.run(-24.42, 255 * 450ms + 200ms);
  CHECK(rig.chip.read("DCRL") == 0xFF);
  rig.run(-24.42, 450ms);
  CHECK(rig.chip.read("DCRH") == 0x01);
}

}  // namespace
}  // namespace bqemu::test
