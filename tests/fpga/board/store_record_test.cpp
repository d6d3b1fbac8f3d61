// Which record the store restores, and how it writes one.

#include <random>

#include "store_records.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace bqemu::test {
namespace {

// The scan starts with the last slot.
SpiFlash ring_of(const Bytes& last, const Bytes& last_but_one) {
  SpiFlash flash(kQuick);
  flash.write(slot_address(255), last);
  flash.write(slot_address(254), last_but_one);
  return flash;
}

// With a CRC that leaves `remainder` in place of 0.
Bytes resealed(Bytes record, std::uint32_t remainder = 0) {
  for (int bit = 0; bit < 32; ++bit) {
    remainder = remainder % 2 != 0 ? (remainder ^ 0x04C1'1DB7) >> 1 | 1U << 31 : remainder >> 1;
  }
  record.resize(252);
  const std::uint32_t crc = crc32_mpeg2(record) ^ remainder;
  for (int byte = 3; byte >= 0; --byte)
    record.push_back(static_cast<std::uint8_t>(crc >> 8 * byte));
  return record;
}

TEST_CASE("a saved record has the documented layout") {
  REQUIRE(crc32_mpeg2({'1', '2', '3', '4', '5', '6', '7', '8', '9'}) == 0x0376'E6E7);
  StoreRig rig{SpiFlash(kQuick)};
  CHECK(!rig.restored());
  REQUIRE(rig.save(image(1)));
  REQUIRE(rig.save(image(2)));
  CHECK(rig.flash.read(slot_address(0), 256) == record(image(1), 1));
  CHECK(rig.flash.read(slot_address(1), 256) == record(image(2), 2));
}

TEST_CASE("a record with an ID has the documented layout, and is restored only with its tag") {
  const auto drawn = static_cast<std::uint32_t>(std::mt19937(random_seed())());
  const std::uint32_t id_tag = GENERATE_COPY(drawn, ~drawn, 0U, ~0U);
  const auto start = [](const SpiFlash& flash, std::uint32_t tag) {
    return StoreRig(flash, [tag](StoreRig& starting) { starting.id_tag = tag; });
  };
  StoreRig rig = start(SpiFlash(kQuick), id_tag);
  CHECK(!rig.with_id());
  rig.has_id = true;
  REQUIRE(rig.save(image(1)));
  const Owner owner{.format = 2, .tag = StoreRig::kImageTag ^ id_tag};
  REQUIRE(rig.flash.read(slot_address(0), 256) == record(image(1), 1, owner));

  const StoreRig restarted = start(after_cut(rig.flash), id_tag);
  CHECK(restarted.array == image(1));
  CHECK(restarted.with_id());
  CHECK(!start(after_cut(rig.flash), id_tag ^ 1U << drawn % 32).restored());

  rig.has_id = false;
  REQUIRE(rig.save(image(2)));
  CHECK(rig.flash.read(slot_address(1), 256) == record(image(2), 2));
  CHECK(!start(after_cut(rig.flash), id_tag).with_id());
}

TEST_CASE("the newest record is restored wherever it lies in the ring") {
  const StoreRig rig(full_ring(GENERATE(0, 15, 16, 137, 254, 255)));
  CHECK(rig.array == image(0));
  CHECK(rig.restored());
  CHECK(!rig.unsaved());
  CHECK(rig.clocks < kBoardClockHz / 100);
}

TEST_CASE("a record with one wrong bit gives way to the one before it") {
  SpiFlash flash = full_ring(40);
  const std::uint32_t address = slot_address(40) + GENERATE(0, 239, 240, 242, 245, 246, 251, 255);
  flash.write(address, {static_cast<std::uint8_t>(flash.read(address, 1)[0] ^ 0x10)});
  CHECK(StoreRig(flash).array == image(1));
}

TEST_CASE("a record of another format or chip or initial image is outnumbered but not restored") {
  SpiFlash flash = full_ring(40);
  const Owner other = GENERATE(Owner{.format = 3}, Owner{.chip = 0x23}, Owner{.tag = 0x1234'5679});
  flash.write(slot_address(41), record(image(-1), 70'001, other));
  StoreRig rig(flash);
  CHECK(rig.array == kBlank);
  CHECK(!rig.restored());
  REQUIRE(rig.save(image(-2)));
  CHECK(rig.flash.read(slot_address(48), 256) == record(image(-2), 70'002));
}

TEST_CASE("a lone record is found in any slot") {
  const int slot = GENERATE(range(0, int{kSlots}));
  SpiFlash flash(kQuick);
  flash.write(slot_address(slot), record(image(slot), 1));
  CHECK(StoreRig(flash).array == image(slot));
}

TEST_CASE("the higher number wins whichever bit decides, and the next record has one more") {
  std::mt19937 random(random_seed());
  for (int bit = 0; bit < 32; ++bit) {
    CAPTURE(bit);
    const auto above = static_cast<std::uint32_t>(random() >> 1 >> bit << 1 << bit);
    const std::uint32_t higher = above | 1U << bit, lower = higher - 1;
    const Bytes newer = record(image(1), higher), older = record(image(2), lower);
    REQUIRE(StoreRig(ring_of(older, newer)).array == image(1));
    REQUIRE(StoreRig(ring_of(newer, older)).array == image(1));
    StoreRig rig(ring_of(older, older));
    REQUIRE(rig.save(image(1)));
    REQUIRE(rig.flash.read(slot_address(0), 256) == newer);
  }
}

TEST_CASE("every bit of a record's mark and owner counts, even under a right CRC") {
  for (const std::size_t at : {240, 241, 246, 247, 248, 249, 250, 251}) {
    for (int bit = 0; bit < 8; ++bit) {
      CAPTURE(at, bit);
      Bytes other = record(image(2), 2);
      other[at] ^= 1 << bit;
      const StoreRig rig(ring_of(resealed(other), record(image(1), 1)));
      REQUIRE(rig.array == (at < 246 ? image(1) : kBlank));
    }
  }
}

TEST_CASE("every bit of the CRC's remainder counts") {
  for (int bit = 0; bit < 32; ++bit) {
    const Bytes damaged = resealed(record(image(2), 2), 1U << bit);
    REQUIRE(crc32_mpeg2(damaged) == 1U << bit);
    REQUIRE(StoreRig(ring_of(damaged, record(image(1), 1))).array == image(1));
  }
}

}  // namespace
}  // namespace bqemu::test
