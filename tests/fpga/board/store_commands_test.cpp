// What the store says to the SPI flash and when, as the manual has it.

#include <fmt/format.h>

#include <algorithm>

#include "store_records.hpp"
#include "support/catch.hpp"

namespace bqemu::test {
namespace {

constexpr std::int64_t kClocksInUs = kBoardClockHz / 1'000'000;

// "03 1000F0 +6": the opcode, any address, and how many bytes follow. Polls in a row stand once.
std::string transcript(const StoreRig& rig) {
  std::string text, last;
  for (const SpiCommand& command : rig.commands) {
    REQUIRE(command.bits == 8 * std::ssize(command.sent));
    REQUIRE(command.end - command.start == 3L * command.bits);
    const Bytes& sent = command.sent;
    const bool has_address = sent.size() >= 4;
    std::string line = fmt::format("{:02X}", sent.at(0));
    if (has_address) line += fmt::format(" {:02X}{:02X}{:02X}", sent[1], sent[2], sent[3]);
    line += fmt::format(" +{}\n", sent.size() - (has_address ? 4 : 1));
    if (std::exchange(last, line) != line || sent[0] != 0x05) text += line;
  }
  return text;
}

TEST_CASE("at power-up the store wakes the flash and looks at each slot between two ID reads") {
  const int newest = GENERATE(-1, 90);
  SpiFlash flash(kQuick);
  if (newest >= 0) flash.write(slot_address(newest), record(image(0), 1));
  const StoreRig rig(flash);
  std::string expected = "AB +0\n9F +1\n";
  for (int slot = kSlots - 1; slot >= 0; --slot) {
    expected += fmt::format("03 10{:02X}F0 +6\n", slot);
    if (slot == newest) expected += fmt::format("03 10{:02X}00 +256\n", slot);
    expected += "9F +1\n";
  }
  REQUIRE(transcript(rig) == expected);
  CHECK_BETWEEN((rig.commands[1].start - rig.commands[0].end) / kClocksInUs, 60, 64);
  CHECK(rig.flash.commands_ignored() == 0);
}

TEST_CASE("a save starts 65.5 ms after a change and erases only at the start of a sector") {
  const int first = GENERATE(0x50, 0xA0);
  StoreRig rig(full_ring(first - 3));
  for (int slot = first; slot <= first + kSlotsInSector; ++slot) {
    CAPTURE(slot);
    rig.commands.clear();
    const std::int64_t changed = rig.clocks;
    rig.change(slot, 0);
    REQUIRE(rig.settle());
    const bool erases = slot % kSlotsInSector == 0;
    const std::string erase = fmt::format("06 +0\n20 10{:02X}00 +0\n05 +1\n", slot);
    REQUIRE(transcript(rig) ==
            fmt::format("{0}06 +0\n02 10{1:02X}00 +256\n05 +1\n03 10{1:02X}00 +256\n",
                        erases ? erase : "", slot));
    // A clock is a microsecond by now. Without an erase the copy comes first, at two a byte.
    CHECK_BETWEEN(rig.commands[0].start - changed - (erases ? 0 : 2 * 240), 65'536, 65'541);
  }
}

TEST_CASE("the store gives up on a silent flash after 262 ms") {
  SpiFlash flash(kQuick);
  flash.hold_miso(true, 1s);
  const StoreRig rig(flash);
  CHECK_BETWEEN(rig.clocks / kClocksInUs, 262'144, 262'144 + 2 * 64);
}

TEST_CASE("the store gives up on a busy flash after 2.1 s") {
  StoreRig rig{SpiFlash({.erase = 1h})};
  REQUIRE(rig.save(image(1)));
  const auto erase = std::ranges::find(
      rig.commands, 0x20, [](const SpiCommand& command) { return command.sent.at(0); });
  REQUIRE(erase != rig.commands.end());
  CHECK_BETWEEN(rig.clocks - erase->end, 1 << 21, (1 << 21) + 60);  // a poll takes 50 clocks
}

TEST_CASE("after a reset at any time the store does what a new one does") {
  // In the wait, the erase, the copy, the programming and the read-back; saved, or given up.
  const int clocks = GENERATE(100, 65'600, 70'300, 70'700, 73'000, 79'500, 83'000, 100'000, 0);
  CAPTURE(clocks);
  StoreRig rig(full_ring(137, clocks > 0 ? kQuick : SpiFlashTiming{.erase = 1h}));
  rig.change(3, 0);
  for (int i = 0; i < clocks; ++i) rig.clock();
  if (clocks == 0) REQUIRE((rig.settle() && rig.failed()));
  rig.flash = GENERATE(true, false) ? full_ring(20) : SpiFlash(kQuick);
  for (int slot = 0; slot < 2; ++slot) rig.flash.write(slot_address(slot), record(image(5), 9));
  StoreRig fresh(rig.flash);
  rig.restart();
  for (StoreRig* store : {&rig, &fresh}) {
    CHECK((store->present() && !store->unsaved() && !store->failed() && !store->silent()));
    REQUIRE(store->array == fresh.array);
  }
  for (StoreRig* store : {&rig, &fresh}) REQUIRE(store->save(image(6)));
  CHECK(transcript(rig) == transcript(fresh));
  CHECK(rig.commands.back().end == fresh.commands.back().end);
  CHECK((rig.flash.read(slot_address(0), 1 << 16) == fresh.flash.read(slot_address(0), 1 << 16)));
}

TEST_CASE("any maker's code but 00 and FF is an answer") {
  for (int bit = 0; bit < 16; ++bit) {
    const auto maker = static_cast<std::uint8_t>((bit < 8 ? 0 : 0xFF) ^ 1 << bit % 8);
    SpiFlash flash(kQuick);
    flash.write(slot_address(7), record(image(0), 1));
    CHECK(StoreRig(flash, [&](StoreRig& starting) { starting.maker = maker; }).restored());
  }
}

}  // namespace
}  // namespace bqemu::test
