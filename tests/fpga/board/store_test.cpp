// What the store keeps through changes, power cuts and a faulty flash.

#include "store_records.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace bqemu::test {
namespace {

// Saves `next`, and powers up a second store from each moment of that. Returns how many of the
// cuts fell in a program or erase.
//
// Only the ring's bytes outlast a cut, so one that leaves the same bytes as the cut before it has
// the same outcome, and needs no power-up of its own.
int cut_at_every_byte(StoreRig& rig, const Bytes& next) {
  const Bytes previous = rig.array;
  unsigned cuts = 0, power_ups = 0;
  Bytes last_ring, restored;
  int while_busy = 0;
  bool next_seen = false;
  REQUIRE(rig.save(next, [&] {
    CAPTURE(cuts);
    while_busy += rig.flash.busy() ? 1 : 0;
    const SpiFlash left = after_cut(rig.flash, random_seed() + cuts++);
    const Bytes ring = left.read(StoreRig::kRingStart, kSlots * std::size_t{SpiFlash::kPageBytes});
    if (std::exchange(last_ring, ring) != ring) {
      StoreRig survivor(left);
      restored = survivor.array;
      if (power_ups++ % 16 == 0 || !rig.flash.busy()) {
        REQUIRE(survivor.save(image(-99)));
        REQUIRE(StoreRig(after_cut(survivor.flash)).array == image(-99));
      }
    }
    const bool on_flash_for_good = next_seen && !rig.flash.busy();
    REQUIRE((restored == next || (restored == previous && !on_flash_for_good)));
    next_seen = next_seen || restored == next;
  }));
  CHECK(next_seen);
  CHECK(cuts > 2 * SpiFlash::kPageBytes);
  CHECK(rig.flash.commands_ignored() == 0);
  return while_busy;
}

TEST_CASE("a power cut at any SPI byte of the first save leaves a blank or a whole image") {
  StoreRig rig{SpiFlash(kQuick)};
  CHECK(cut_at_every_byte(rig, image(1)) > 200);
}

TEST_CASE("a power cut at any SPI byte of a save that erases old records loses only that save") {
  StoreRig rig(full_ring(255));
  CHECK(cut_at_every_byte(rig, image(-1)) > 200);
}

TEST_CASE("a power cut at any SPI byte of a save within a sector loses only that save") {
  StoreRig rig(full_ring(100));
  REQUIRE(rig.save(image(-1)));
  CHECK(cut_at_every_byte(rig, image(-2)) > 50);
}

TEST_CASE("saves wear the sixteen sectors evenly and touch nothing else") {
  const Bytes bitstream = patterned_image(104'090, 3), neighbour = patterned_image(4096, 4);
  SpiFlash flash(kQuick);
  flash.write(0, bitstream);
  flash.write(StoreRig::kRingStart - 4096, neighbour);
  flash.write(slot_address(kSlots), neighbour);
  StoreRig rig(flash);
  for (int save = 0; save < kSlots + kSlotsInSector + 1; ++save) REQUIRE(rig.save(image(save)));

  std::map<std::uint32_t, int> expected;
  for (int i = 0; i < 16; ++i) expected[slot_address(i * kSlotsInSector)] = i < 2 ? 2 : 1;
  CHECK(rig.flash.erase_counts() == expected);
  CHECK((rig.flash.read(0, bitstream.size()) == bitstream));
  CHECK(rig.flash.read(StoreRig::kRingStart - 4096, 4096) == neighbour);
  CHECK(rig.flash.read(slot_address(kSlots), 4096) == neighbour);
  CHECK(StoreRig(after_cut(rig.flash)).array == rig.array);
}

TEST_CASE("nothing is written while nothing changes") {
  StoreRig rig(full_ring(7));
  const std::uint64_t bytes = rig.flash.bytes_clocked();
  for (int i = 0; i < 200'000; ++i) rig.clock();
  CHECK(rig.flash.bytes_clocked() == bytes);
  CHECK(rig.flash.operations_done() == 0);
}

TEST_CASE("a record never mixes bytes from before and after a change") {
  const std::size_t reached = GENERATE(1, 120, 238, 239);
  StoreRig rig{SpiFlash(kQuick)};
  rig.change(5, 0x55);
  while (!rig.is_copying(reached) && rig.clocks < kBoardClockHz) rig.clock();
  const Bytes before = rig.array;
  rig.change(0, 0x11);
  rig.change(239, 0x22);
  REQUIRE(rig.settle());

  const Bytes first = rig.flash.read(slot_address(0), StoreRig::kArrayBytes);
  CHECK((first == before || first == rig.array));
  CHECK(StoreRig(after_cut(rig.flash)).array == rig.array);
}

TEST_CASE("an array that is part loaded is saved only once it is whole") {
  StoreRig rig{SpiFlash(kQuick)};
  rig.held = true;
  rig.change(0, 0x11);
  for (int i = 0; i < 100'000; ++i) rig.clock();
  CHECK(rig.unsaved());
  CHECK(rig.flash.read(slot_address(0), StoreRig::kArrayBytes) == kBlank);
  rig.array = image(1);
  rig.held = false;
  REQUIRE(rig.settle());
  CHECK(rig.flash.read(slot_address(0), 256) == record(image(1), 1));
}

TEST_CASE("a load that begins just as a save copies the last byte is not mixed into the record") {
  StoreRig rig{SpiFlash(kQuick)};
  rig.change(0, 0x11);
  while (!rig.is_copying(238) && rig.clocks < kBoardClockHz) rig.clock();
  if (GENERATE(false, true)) rig.clock();  // a byte takes two clocks
  rig.held = true;
  rig.array = image(1);
  for (int i = 0; i < 100; ++i) rig.clock();
  rig.held = false;
  REQUIRE(rig.settle());
  CHECK(rig.flash.read(slot_address(0), 256) == record(image(1), 1));
}

TEST_CASE("a save reads the array upward") {
  StoreRig rig{SpiFlash(kQuick)};
  rig.change(0, 0);
  for (std::size_t address = 0; address < StoreRig::kArrayBytes; ++address) {
    while (!rig.is_copying(address) && rig.clocks < kBoardClockHz / 10) rig.clock();
    REQUIRE(rig.is_copying(address));
  }
}

TEST_CASE("a change during a save is saved next") {
  StoreRig rig{SpiFlash(kQuick)};
  const int moment = GENERATE(3, 100, 300, 500, 700);
  int bytes = 0;
  REQUIRE(rig.save(image(1), [&] {
    if (++bytes == moment) rig.change(9, 0);
  }));
  REQUIRE(rig.array[9] == 0);
  CHECK(StoreRig(after_cut(rig.flash)).array == rig.array);
}

void check_restores_and_saves(StoreRig& rig) {
  CHECK(rig.array == image(0));
  REQUIRE(rig.save(image(-1)));
  CHECK(!rig.failed());
  CHECK(StoreRig(after_cut(rig.flash)).array == image(-1));
}

TEST_CASE("a flash that is slow to wake is waited for") {
  StoreRig rig(full_ring(137, {.wake = GENERATE(Duration{3ms}, Duration{260ms}), .erase = 400us}));
  check_restores_and_saves(rig);
}

TEST_CASE("MISO held for 2.7 ms at any time of the scan loses no record") {
  const bool level = GENERATE(true, false);
  const std::int64_t from = GENERATE(range(0, 90'000, 6'007));
  CAPTURE(level, from);
  StoreRig rig(full_ring(GENERATE(255, 137)), [&](StoreRig& starting) {
    if (starting.clocks == from) starting.flash.hold_miso(level, 2700us);
  });
  rig.flash.hold_miso(level, 0us);
  check_restores_and_saves(rig);
}

TEST_CASE(
    "a flash that never answers is reported and never written, and the gauge starts in time") {
  SpiFlash flash = full_ring(137);
  flash.hold_miso(GENERATE(true, false), 300ms);  // high is also a flash that is not there
  StoreRig rig(flash);
  CHECK(rig.clocks < kBoardClockHz / 2);
  CHECK((rig.failed() && rig.silent() && !rig.restored()));
  rig.change(0, 0);
  for (int i = 0; i < 1'000'000; ++i) rig.clock();
  CHECK(rig.flash.operations_done() == 0);
}

TEST_CASE("a flash that stays busy is reported") {
  StoreRig rig(full_ring(
      137, GENERATE(SpiFlashTiming{.erase = 1h}, SpiFlashTiming{.program = 1h, .erase = 400us})));
  REQUIRE(rig.save(image(-1)));
  const std::uint64_t bytes = rig.flash.bytes_clocked();
  for (int i = 0; i < 1000; ++i) rig.clock();
  CHECK(rig.flash.bytes_clocked() == bytes);
  CHECK((rig.failed() && rig.silent() && rig.restored()));
}

TEST_CASE("a worn-out or protected flash is reported and its last good record is left alone") {
  StoreRig rig(full_ring(20));
  GENERATE(true, false) ? rig.flash.set_worn_out(true) : rig.flash.set_write_protected(true);
  REQUIRE(rig.save(image(-1)));
  CHECK(rig.failed());
  CHECK(!rig.silent());
  CHECK(rig.unsaved());

  const std::uint64_t operations = rig.flash.operations_done();
  rig.change(0, 0);
  for (int i = 0; i < 200'000; ++i) rig.clock();
  CHECK(rig.flash.operations_done() == operations);
  CHECK(StoreRig(after_cut(rig.flash)).array == image(0));
}

TEST_CASE("the store waits for an array that is busy two clocks in three") {
  const auto crowd = [](StoreRig& rig) { rig.array_is_busy = rig.clocks % 3 != 0; };
  StoreRig rig(full_ring(40), crowd);
  CHECK(rig.array == image(0));
  rig.change(7, 0);
  do {
    crowd(rig);
    rig.clock();
  } while (rig.unsaved() && rig.clocks < kBoardClockHz);
  CHECK(StoreRig(after_cut(rig.flash)).array == rig.array);
}

TEST_CASE("a record that is misread once is read again") {
  const std::uint64_t within_first_record = GENERATE(50, 150, 250);
  const StoreRig rig(full_ring(255), [&](StoreRig& starting) {
    if (starting.flash.bytes_clocked() == within_first_record) starting.flash.hold_miso(true, 10us);
  });
  CHECK(rig.array == image(0));
}

}  // namespace
}  // namespace bqemu::test
