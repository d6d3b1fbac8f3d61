#pragma once

// Records and rings as the tests of the store make them.

#include "board_rig.hpp"
#include "store_rig.hpp"

namespace bqemu::test {

using namespace std::chrono_literals;

inline constexpr int kSlots = 256, kSlotsInSector = 16;
inline constexpr SpiFlashTiming kQuick{.program = 200us, .erase = 400us};

inline Bytes image(int variant) {
  return patterned_image(StoreRig::kArrayBytes, variant);
}

inline const Bytes kBlank(StoreRig::kArrayBytes, 0xFF);

inline std::uint32_t slot_address(int slot) {
  return StoreRig::kRingStart + static_cast<std::uint32_t>(slot) * SpiFlash::kPageBytes;
}

inline std::uint32_t crc32_mpeg2(const Bytes& bytes) {
  std::uint32_t crc = 0xFFFF'FFFF;
  for (const std::uint32_t byte : bytes) {
    crc ^= byte << 24;
    for (int bit = 0; bit < 8; ++bit) crc = crc << 1 ^ (crc >> 31 != 0 ? 0x04C1'1DB7 : 0);
  }
  return crc;
}

struct Owner {
  std::uint8_t format = 1, chip = 0x19;
  std::uint32_t tag = StoreRig::kImageTag;
};

/// As docs/internals/control-protocol.md lays it out.
inline Bytes record(Bytes bytes, std::uint32_t sequence, const Owner& owner = {}) {
  const auto append = [&bytes](std::uint32_t word, int size) {
    while (size-- > 0) bytes.push_back(static_cast<std::uint8_t>(word >> 8 * size));
  };
  append('B' << 8 | 'Q', 2);
  append(sequence, 4);
  append(owner.format, 1);
  append(owner.chip, 1);
  append(owner.tag, 4);
  append(crc32_mpeg2(bytes), 4);
  return bytes;
}

/// Every slot is in use, and `newest` holds image(0).
inline SpiFlash full_ring(int newest, const SpiFlashTiming& timing = kQuick) {
  SpiFlash flash(timing);
  for (int age = 0; age < kSlots; ++age) {
    flash.write(slot_address((newest - age + kSlots) % kSlots), record(image(age), 70'000 - age));
  }
  return flash;
}

inline SpiFlash after_cut(SpiFlash flash, unsigned seed = 0) {
  flash.cut_power(seed);
  return flash;
}

}  // namespace bqemu::test
