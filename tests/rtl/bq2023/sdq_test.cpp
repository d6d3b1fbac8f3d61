// The SDQ timing table, measured on the wire, and the ROM commands.

#include <random>

#include "support/files.hpp"
#include "support/rig.hpp"
#include "support/timing.hpp"

namespace bqemu::test {
namespace {

// Of real 1-Wire devices, from the public captures of the sigrok project.
constexpr RomId kFirstRom{0x28, 0x9B, 0xCF, 0xC8, 0x00, 0x00, 0x00, 0x3F};
constexpr RomId kSecondRom{0x42, 0xA8, 0xA6, 0x03, 0x00, 0x00, 0x00, 0x67};

ChipConfig with_rom(const RomId& rom) {
  ChipConfig config(bq2023_type());
  config.id.assign(rom.begin(), rom.end() - 1);
  return config;
}

bool answers_profile(SdqHost& host) {
  host.send(0x99);
  return host.receive() == 0x55;
}

TEST_CASE("the presence pulse meets t(PDH) and t(PDL) at every clock") {
  Bq2023Rig rig(GENERATE(from_range(kClocks)));
  Scope scope(rig.bench);
  for (const Duration low : {480us, 481us, 959us, 2000000us}) {
    rig.bench.wait(131ns);
    rig.host.low(low);
    rig.bench.wait(300us);
    REQUIRE(scope.chip.size() == scope.host.size());
    CHECK_BETWEEN(in_us(scope.chip.back().fall - scope.host.back().rise), 27, 29.5);  // 15 to 60
    CHECK_BETWEEN(in_us(scope.chip.back().width()), 119.5, 120.5);                    // 60 to 240
  }
}

TEST_CASE("a 0 meets t(RDV) and t(REL) for any t(LOWR) at every clock") {
  Bq2023Rig rig(GENERATE(from_range(kClocks)));
  for (const Duration strobe : {1us, 6us, 15us}) {
    rig.host.set_timing({480us, 300us, strobe, 60us, 61us + 77ns, 15us, 70us});
    rig.host.skip_rom();
    rig.host.send(0x99);
    Scope scope(rig.bench);
    CHECK(rig.host.receive() == 0x55);
    rig.host.finish();
    rig.bench.detach(scope);
    REQUIRE(scope.chip.size() == 4);
    for (std::size_t i = 0; i < 4; ++i) {
      const Duration slot = scope.host.at(2 * i + 1).fall;
      CHECK(scope.chip[i].fall - slot <= 1us);                  // before the shortest strobe ends
      CHECK_BETWEEN(in_us(scope.chip[i].rise - slot), 26, 29);  // 15 to 30
    }
  }
}

TEST_CASE(
    "a host at each limit of t(SLOT) t(LOW1) t(LOW0) t(REC) t(RSTL) and t(RSTH) is understood") {
  Bq2023Rig rig(GENERATE(from_range(kClocks)));
  std::uint8_t value = 0x96;
  for (const Duration reset : {480us, 960us}) {
    for (const Duration one : {1us, 15us}) {
      for (const Duration zero : {60us, 120us}) {  // a 0 is followed by 1 us of recovery
        rig.host.set_timing({reset, 300us, one, zero, zero, 15us, 70us});
        rig.chip.write(0xFF, value += 0x3B);
        CHECK(rig.chip.read(0xFF) == value);
      }
    }
  }
}

TEST_CASE("a low is a 1 up to 30 us and a 0 up to 400 us and a reset beyond") {
  Bq2023Rig rig;
  const auto last_bit_of_skip = [&](Duration low) {
    rig.host.reset();
    for (int i = 0; i < 7; ++i) rig.host.send_bit((0xCC >> i & 1) != 0);
    rig.host.low(low);
    return rig.bench.wait_for_line(true, 1us) && rig.bench.wait_for_line(false, 100us);
  };
  // The chip counts whole microseconds from the fall, so it samples after 29 to 30 us.
  rig.bench.wait(GENERATE(0ns, 333ns, 667ns));
  for (const Duration low : {28'900ns, 30'200ns, 398'000ns}) {
    CHECK_FALSE(last_bit_of_skip(low));
    CHECK(answers_profile(rig.host) == (low < 30us));
  }
  CHECK(last_bit_of_skip(402us));  // the presence pulse
}

TEST_CASE("every SDQ host profile searches and reads and programs") {
  for (const HostProfile& profile : host_profiles(Bus::Sdq)) {
    check_script("chip bq2023 id=289BCFC8000000\nchip bq2023 id=42A8A603000000\nhost " +
                 std::string(profile.name) + R"(
      search = 289BCFC80000003F 42A8A60300000067
      select 42A8A603000000
      write 0x1F 0xA6
      read 0x1F = 0xA6
      read TEMP = 0x4A8)");
  }
}

TEST_CASE("a bounce within a slot is no bit and a pause is no time-out") {
  Bq2023Rig rig;
  rig.host.reset();
  for (int i = 0; i < 8; ++i) {
    if ((0xCC >> i & 1) == 0) {
      rig.host.send_bit(false);
    } else {
      rig.host.low(10us);
      rig.bench.wait(1us);
      rig.host.low(1us);
    }
    rig.bench.wait(i * 1s + 60us);
  }
  CHECK(answers_profile(rig.host));
}

TEST_CASE("another device's long presence pulse is no reset and no bit") {
  Bq2023Rig rig;
  rig.host.low(480us);
  rig.bench.wait(60us);
  rig.host.low(240us);
  CHECK_FALSE(rig.bench.wait_for_line(false, 200us));
  rig.host.send(0xCC);
  CHECK(answers_profile(rig.host));
}

TEST_CASE("a reset that starts during the presence pulse is a reset") {
  Bq2023Rig rig;
  rig.host.low(480us);
  rig.bench.wait(GENERATE(10us, 100us));
  rig.host.skip_rom();
  CHECK(answers_profile(rig.host));
}

TEST_CASE("a reset drops the bits of an unfinished command while the line is still low") {
  Bq2023Rig rig;
  const Probe rom_bit = rig.bench.chip().probe("rom_bit");
  for (int bits = 1; bits < 8; ++bits) {
    rig.host.reset();
    for (int bit = 0; bit < bits; ++bit) rig.host.send_bit(true);
    rig.host.finish();
    CHECK(rom_bit.read() == bits);
    rig.bench.drive(HostDrive::Low);
    rig.bench.wait(402us);
    CHECK(rom_bit.read() == 0);
  }
}

TEST_CASE("the host's CRC gives the check value 0xA1 and that of real ROMs") {
  CHECK(crc8(Bytes{'1', '2', '3', '4', '5', '6', '7', '8', '9'}) == 0xA1);
  CHECK(rom_id(std::span(kFirstRom).first(7)) == kFirstRom);
  CHECK(rom_id(std::span(kSecondRom).first(7)) == kSecondRom);
}

TEST_CASE("Read ROM gives the ID with its CRC and selects the chip") {
  const RomId rom = GENERATE(values<RomId>({kFirstRom, kSecondRom, rom_id(Bytes(7, 0xFF))}));
  Bq2023Rig rig(with_rom(rom));
  for (int time = 0; time < 2; ++time) {
    CHECK(rig.host.read_rom() == rom);
    CHECK(answers_profile(rig.host));
  }
}

TEST_CASE("the default family code is 0x09") {
  CHECK(Bq2023Rig().host.read_rom().front() == 0x09);
}

TEST_CASE("Match ROM selects the chip only if all 64 bits match") {
  Bq2023Rig rig(with_rom(kFirstRom));
  rig.host.match_rom(kFirstRom);
  CHECK(answers_profile(rig.host));
  for (int bit = 0; bit < 64; ++bit) {
    RomId other = kFirstRom;
    other.at(bit / 8) ^= 1 << bit % 8;
    rig.host.match_rom(other);
    CHECK_FALSE(answers_profile(rig.host));
  }
}

TEST_CASE("Search ROM sends each bit and its complement and drops out at a differing choice") {
  Bq2023Rig rig(with_rom(kSecondRom));
  const int leave_at = GENERATE(0, 1, 31, 56, 63, 64);
  rig.host.reset();
  rig.host.send(0xF0);
  for (int i = 0; i < 64; ++i) {
    const bool bit = (kSecondRom.at(i / 8) >> i % 8 & 1) != 0;
    CHECK(rig.host.receive_bit() == (bit || i > leave_at));
    CHECK(rig.host.receive_bit() == (!bit || i > leave_at));
    rig.host.send_bit(bit != (i == leave_at));
  }
  CHECK(answers_profile(rig.host) == (leave_at == 64));
}

TEST_CASE("the chip is silent after an unknown command and before its first reset") {
  Bq2023Rig rig;
  rig.host.send(0xCC);
  CHECK_FALSE(answers_profile(rig.host));
  Scope scope(rig.bench);
  for (int code = 0; code < 0x100; ++code) {
    CAPTURE(code);
    for (const bool is_rom_command : {true, false}) {
      const Bytes known =
          is_rom_command ? Bytes{0x33, 0x55, 0xF0, 0xCC} : Bytes{0xC3, 0xF0, 0x0F, 0x40, 0x99};
      if (std::ranges::count(known, code) != 0) continue;
      rig.host.reset();
      const std::size_t pulses = scope.chip.size();
      if (!is_rom_command) rig.host.send(0xCC);
      for (const int byte : {code, 0x99, 0x00, 0xFF, 0xFF})
        rig.host.send(static_cast<std::uint8_t>(byte));
      CHECK(scope.chip.size() == pulses);
    }
  }
}

TEST_CASE("no other ROM command matches the chip's ID") {
  Bq2023Rig rig(with_rom(kFirstRom));
  for (int bit = 0; bit < 8; ++bit) {
    rig.host.reset();
    rig.host.send(static_cast<std::uint8_t>(0x55 ^ 1 << bit));
    for (const std::uint8_t byte : kFirstRom) rig.host.send(byte);
    CHECK_FALSE(answers_profile(rig.host));
  }
}

TEST_CASE("each bit of the ID is sent from its own place") {
  std::mt19937 random(random_seed());
  Bytes id(7);
  for (int trial = 0; trial < 16; ++trial) {
    for (std::uint8_t& byte : id) byte = trial % 2 == 0 ? random() & 0xFF : byte ^ 0xFF;
    CHECK(Bq2023Rig(with_rom(rom_id(id))).host.read_rom() == rom_id(id));
  }
}

TEST_CASE("sixteen chips share a wire and each keeps its own memory") {
  std::mt19937 random(random_seed());
  std::vector<RomId> roms;
  std::vector<ChipConfig> chips;
  for (std::uint8_t i = 0; i < 16; ++i) {
    Bytes id{0x09, 0, 0, 0, 0, 0, i};
    id.at(1 + random() % 5) = static_cast<std::uint8_t>(random());
    chips.push_back(with_rom(roms.emplace_back(rom_id(id))));
  }
  Bench bench(chips);
  SdqHost host(bench);
  Bq2023 chip(host);
  CHECK(std::ranges::is_permutation(host.search(), roms));
  for (const RomId& rom : roms) {
    chip.select(rom);
    chip.write(0x1F, rom[6]);
  }
  run(bench, -24.42, 45s);
  for (const RomId& rom : roms) {
    chip.select(rom);
    CHECK(chip.read(0x1F) == rom[6]);
    CHECK(chip.read("DCR") == 100);
  }
  CHECK_THROWS_WITH(host.read_rom(), ContainsSubstring("wrong CRC"));
}

}  // namespace
}  // namespace bqemu::test
