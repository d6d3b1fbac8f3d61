#include "bqemu/sdq_host.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "bqemu/error.hpp"
#include "model/sdq_codes.hpp"
#include "text/hex.hpp"

namespace bqemu {
namespace {

constexpr int kRomBits = 64;

void check_crc(const RomId& id) {
  // A line that is stuck low reads as all zeros, whose CRC is right.
  if (crc8(id) != 0 || id == RomId{}) throw BusError("wrong CRC in the ROM " + to_hex(id));
}

}  // namespace

RomId rom_id(std::span<const std::uint8_t> bytes) {
  RomId id{};
  if (bytes.size() != id.size() && bytes.size() != id.size() - 1) {
    throw InputError(fmt::format("an ID has 7 bytes, or 8 with its CRC, not {}", bytes.size()));
  }
  id.back() = crc8(bytes);
  std::ranges::copy(bytes, id.begin());
  return id;
}

bool SdqHost::reset() {
  pulse(timing().reset, timing().reset + timing().recovery);
  bench().wait(std::min(timing().presence_sample, timing().recovery));
  bool present = !bench().sample();
  const Duration period = timing().presence_period;
  const Duration end = last_fall() + timing().reset + timing().recovery;
  while (period > Duration{0} && bench().now() + period < end) {
    bench().wait(period);
    if (!bench().sample()) present = true;
  }
  finish();
  return present;
}

bool SdqHost::receive_bit() {
  send_bit(true);
  bench().wait_until(last_fall() + timing().sample);
  return bench().sample();
}

void SdqHost::summon() {
  if (!reset()) throw BusError("no presence pulse");
  if (!bench().line()) throw BusError("the SDQ line is still low after the reset");
}

void SdqHost::start(std::uint8_t rom_command) {
  summon();
  send(rom_command);
}

void SdqHost::skip_rom() {
  start(sdq::kSkipRom);
}

void SdqHost::match_rom(const RomId& id) {
  start(sdq::kMatchRom);
  for (const std::uint8_t byte : id) send(byte);
}

RomId SdqHost::read_rom() {
  RomId id{};
  transfer([&] {
    start(sdq::kReadRom);
    id = rom_id(receive_bytes(id.size()));
    finish();
    check_crc(id);
  });
  return id;
}

std::vector<RomId> SdqHost::search() {
  std::vector<RomId> found;
  transfer([&] { found = search_once(); });
  return found;
}

std::vector<RomId> SdqHost::search_once() {
  std::vector<RomId> found;
  RomId id{};
  // Each pass follows the last ID up to `branch`, the last fork at which that one took 0, and takes
  // 1 there.
  int branch = -1;
  do {
    if (!reset()) {
      if (found.empty()) return found;
      throw BusError("no presence pulse in the middle of a search");
    }
    send(sdq::kSearchRom);
    int last_zero_fork = -1;
    for (int i = 0; i < kRomBits; ++i) {
      const bool all_one = receive_bit();
      const bool all_zero = receive_bit();
      if (all_one && all_zero) throw BusError(fmt::format("no answer at bit {} of a search", i));
      std::uint8_t& byte = id[i / 8];
      const unsigned mask = 1U << i % 8;
      const bool fork = !all_one && !all_zero;
      const bool bit = !fork ? all_one : i < branch ? (byte & mask) != 0 : i == branch;
      if (fork && !bit) last_zero_fork = i;
      byte = static_cast<std::uint8_t>(bit ? byte | mask : byte & ~mask);
      send_bit(bit);
    }
    finish();
    check_crc(id);
    found.push_back(id);
    branch = last_zero_fork;
  } while (branch >= 0);
  return found;
}

}  // namespace bqemu
