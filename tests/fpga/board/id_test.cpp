// The ID block, and the records of format 2 that keep it, as docs/internals/control-protocol.md
// has them.

#include "store_records.hpp"
#include "support/catch.hpp"

namespace bqemu::test {
namespace {

constexpr int kIdBlock = 24;
constexpr std::size_t kIdAt = 232;
const Bytes kBuiltIn{0x01, 0x02, 0x03, 0x04, 0x10, 0x20, 0x30, 0x40};
const Bytes kWritten{0xA1, 0xB2, 0xC3, 0xD4, 0xE5, 0xF6, 0x07, 0x18};
constexpr Owner kPlain{.tag = 0}, kWithId{.format = 2, .tag = 0x4030'2010 ^ 0x0403'0201};

Board::Block id_block(bool written, const Bytes& id) {
  Board::Block block{written};
  std::ranges::copy(id, block.begin() + 8);
  return block;
}

BoardRig bq2019_board(SpiFlash flash, const Bytes& id = kBuiltIn) {
  ChipConfig config(bq2019_type());
  config.id = id;
  return BoardRig(
      std::make_unique<VirtualBoard>(make_board_logic(config), after_cut(std::move(flash))));
}

Bytes with_id(Bytes array) {
  std::ranges::copy(kWritten, array.begin() + kIdAt);
  return array;
}

SpiFlash flash_with(const Bytes& record) {
  SpiFlash flash(kQuick);
  flash.write(slot_address(0), record);
  return flash;
}

TEST_CASE("a written ID answers on the bus at once and is saved as format 2") {
  BoardRig rig = bq2019_board(flash_with(record(image(0), 7, kPlain)));
  CHECK(rig.pc.exchange(kIdBlock) == id_block(false, kBuiltIn));
  CHECK(rig.pc.exchange(kIdBlock, id_block(true, kWritten)) == id_block(true, kWritten));
  CHECK(rig.gauge->read(0x78) == 0xA1);
  CHECK(rig.gauge->read(0x7F) == 0x18);
  rig.pc.await_saved();
  CHECK(rig.board.spi_flash().read(slot_address(16), 256) == record(with_id(image(0)), 8, kWithId));
}

TEST_CASE("a restored ID outlasts a client that knows only the flash blocks") {
  BoardRig rig = bq2019_board(flash_with(record(with_id(image(0)), 7, kWithId)));
  CHECK(rig.pc.exchange(kIdBlock) == id_block(true, kWritten));
  CHECK(rig.gauge->read(0x30) == image(0).at(0x30));
  CHECK(rig.pc.exchange(kIdAt / 16).back() == 0xFF);
  rig.pc.load_flash({});
  CHECK(rig.gauge->read(0x78) == 0xA1);
  CHECK(rig.board.spi_flash().read(slot_address(16), 256) == record(with_id(kBlank), 8, kWithId));
}

TEST_CASE("the bitstream's ID can be brought back, and records are then format 1 again") {
  BoardRig rig = bq2019_board(flash_with(record(with_id(kBlank), 7, kWithId)));
  CHECK(rig.pc.exchange(kIdBlock, id_block(false, kWritten)) == id_block(false, kBuiltIn));
  rig.pc.await_saved();
  CHECK(rig.board.spi_flash().read(slot_address(16), 256) == record(kBlank, 8, kPlain));
}

// Waits for longer than the store does, before the last block of the flash.
struct SlowLink final : ControlLink {
  explicit SlowLink(VirtualBoard& to) : board(to) {}

  std::string name() const override { return "slow"; }
  std::string read(Duration timeout) override { return board.read(timeout); }
  Duration now() const override { return board.now(); }
  void write(std::string_view characters) override {
    if (characters.substr(2, 2) == "?8") board.wait(80ms);  // a write to block 15
    board.write(characters);
  }

  VirtualBoard& board;
};

TEST_CASE("a pack's ID and flash are saved as one record however slow the PC is") {
  BoardRig rig = bq2019_board(SpiFlash(kQuick));
  SlowLink link(rig.board);
  Board pc(link);
  ChipConfig pack(bq2019_type());
  pack.id = kWritten;
  pack.flash = {0x12};
  CHECK(load_pack(pc, pack).kept == std::vector<std::string>{"id", "flash"});
  Bytes array = with_id(kBlank);
  array.front() = 0x12;
  CHECK(rig.board.spi_flash().read(slot_address(0), 256) == record(array, 1, kWithId));
  CHECK(pc.id() == kWritten);
}

TEST_CASE("a bitstream with another ID drops a written one but keeps a plain record") {
  Bytes other = kBuiltIn;
  other.at(GENERATE(0, 7)) ^= 1;
  const bool plain = GENERATE(true, false);
  BoardRig rig =
      bq2019_board(flash_with(record(with_id(image(0)), 7, plain ? kPlain : kWithId)), other);
  CHECK(rig.pc.status().restored == plain);
  CHECK(rig.pc.exchange(kIdBlock) == id_block(false, other));
}

}  // namespace
}  // namespace bqemu::test
