#include "board_rig.hpp"
#include "bqemu/bq2019.hpp"
#include "bqemu/bq2023.hpp"
#include "bqemu/error.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace bqemu::test {
namespace {

using namespace std::chrono_literals;

const ChipType& either_monitor() {
  return chip_type(GENERATE("bq2019", "bq2023"));
}

SpiFlash flash_after_cut(BoardRig& rig) {
  SpiFlash flash = rig.board.spi_flash();
  flash.cut_power(random_seed());
  return flash;
}

void program(BoardRig& rig, std::uint8_t address, std::uint8_t value) {
  if (rig.pc.chip().name == "bq2019") {
    rig.as<Bq2019>().program(address, value);
  } else {
    rig.gauge->write(address, value);
  }
}

TEST_CASE("a board counts at 1000 times the pace while its bus keeps true time") {
  BoardRig rig(either_monitor());
  rig.pc.set({.sense = millivolts(-24.42), .speed = 1000});
  const Duration start = rig.board.now();
  CHECK(rig.gauge->read("CCR") == 0);
  rig.board.wait(start + 90ms - rig.board.now());
  rig.pc.set({.speed = 0});

  // 8000 and 4096 counts an hour; each request took effect the same time before its end.
  const double hours = to_seconds(rig.board.now() - start) * 1000 / 3600;
  CHECK(rig.gauge->read("DCR") == Approx(8000 * hours).margin(1));
  CHECK(rig.gauge->read("DTC") == Approx(4096 * hours).margin(1));
  CHECK(to_seconds(rig.pc.status().gauge_time.value()) == Approx(3600 * hours).margin(0.1));
}

TEST_CASE("the offset setting makes a bq2019 count with no current") {
  BoardRig rig(bq2019_type());
  rig.pc.set({.offset = millivolts(3), .speed = 1000});
  const Duration start = rig.board.now();
  rig.board.wait(30ms);
  rig.pc.set({.speed = 0});
  const double hours = to_seconds(rig.board.now() - start) * 1000 / 3600;
  CHECK(rig.gauge->read("CCR") == Approx(3000 / 3.0525 * hours).margin(1));
}

TEST_CASE("a simulated power cycle keeps a bq2023's RAM only with backup") {
  BoardRig rig(bq2023_type());
  const bool backup = GENERATE(false, true);
  rig.gauge->write(0xE3, 0x5A);
  rig.set("power", backup ? "backup" : "off");
  CHECK_THROWS_AS(rig.gauge->read(0xE3), BusError);
  rig.set("power", "on");
  CHECK(rig.gauge->read(0xE3) == (backup ? 0x5A : 0));
}

TEST_CASE("either the PDET pin or its setting releases STAT") {
  BoardRig rig(bq2023_type());
  rig.as<Bq2023>().set_stat(false);
  CHECK(!rig.pc.status().stat_high);
  CHECK(!rig.board.pin("STAT"));
  rig.board.pins().pdet = false;
  CHECK(rig.pc.status().stat_high);
  rig.board.pins().pdet = true;
  CHECK(!rig.pc.status().stat_high);
  rig.set("pdet", "low");
  CHECK(rig.board.pin("STAT"));
}

TEST_CASE("a bq2016 board measures the voltages it is given and lights its LEDs") {
  BoardRig rig(chip_type("bq2016"));
  rig.pc.set({.temperature = celsius(-5), .speed = 1000, .sb = millivolts(900)});
  rig.board.wait(30ms);
  rig.set("speed", "1");
  CHECK(rig.gauge->read("TEMP") == -5);
  CHECK(rig.gauge->read("VSB") == 900);  // the datasheet gives it in mV

  rig.gauge->write("NAC", rig.gauge->read("LMD"));
  rig.set("speed", "100");
  CHECK(rig.pc.status().leds_lit == 0);
  rig.board.pins().button_released = false;
  rig.board.wait(10ms);
  CHECK(rig.pc.status().leds_lit == 0b11111);
  CHECK(!rig.board.pin("LED5"));
  CHECK(rig.pc.status().store == StoreState::Absent);
  CHECK_THROWS_WITH(rig.pc.read_flash(), "the bq2016 has no flash");
}

TEST_CASE("the activity LED follows the bus and glows on") {
  BoardRig rig(bq2019_type());
  rig.board.wait(10ms);
  CHECK(!rig.board.pins().activity);
  rig.host->low(40us);
  rig.bench.wait(10ms);
  CHECK(rig.board.pins().activity);
  rig.bench.wait(2ms);
  CHECK(!rig.board.pins().activity);
}

TEST_CASE("the bus is released from configuration until the gauge has started") {
  const auto logic = make_board_logic(ChipConfig(either_monitor()));
  BoardPins pins;  // with no SPI flash at all
  bool pulled = false;
  for (int clock = 0; clock < 60'000; ++clock) {
    pins.dq = clock % 12'000 >= 6'000;  // a reset every millisecond
    logic->clock(pins);
    pulled = pulled || pins.dq_pull || pins.stat_pull || !pins.uart_tx;
  }
  CHECK(!pulled);
}

TEST_CASE("a loaded image reaches the gauge and outlives the board's power") {
  const ChipType& chip = either_monitor();
  const FlashImage image = patterned_image(chip.flash_bytes, 1);
  BoardRig rig(chip);
  rig.pc.load_flash(image);
  CHECK(rig.gauge->read(0x03) == image[0x03]);  // a bq2019 has copied it to RAM
  CHECK(rig.board.spi_flash().commands_ignored() == 0);

  BoardRig next(chip, flash_after_cut(rig));
  CHECK(next.pc.status().restored);
  CHECK(next.gauge->read(0x03) == image[0x03]);
  CHECK(next.pc.read_flash() == image);
}

// Boards in use hold such records, so this one must never be edited to suit the RTL. Its CRC was
// worked out with zlib.
TEST_CASE("a record of format 1 is restored") {
  constexpr std::uint32_t kSlot = 0x10'2500;
  SpiFlash flash;
  flash.write(kSlot + 0x00, {0x62, 0x71, 0x65, 0x6D, 0x75});
  flash.write(kSlot + 0x20, {0x12, 0x34, 0x56, 0x78});
  flash.write(kSlot + 0x77, {0xA5});
  flash.write(kSlot + 0xF0, {0x42, 0x51, 0x00, 0x00, 0x01, 0x02, 0x01, 0x19,  //
                             0x00, 0x00, 0x00, 0x00, 0xCF, 0x6B, 0xA0, 0x43});
  BoardRig rig(bq2019_type(), flash);
  CHECK(rig.pc.status().restored);
  CHECK(rig.gauge->read(0x04) == 0x75);
  CHECK(rig.gauge->read(0x20) == 0x12);
  CHECK(rig.gauge->read(0x24) == 0xFF);
  CHECK(rig.gauge->read(0x77) == 0x25);  // power-on clears COMPEN
}

TEST_CASE("a load that is broken off is not saved") {
  struct Breaking : ControlLink {
    explicit Breaking(ControlLink& to) : link(to) {}
    std::string name() const override { return link.name(); }
    std::string read(Duration timeout) override { return link.read(timeout); }
    Duration now() const override { return link.now(); }
    void write(std::string_view characters) override {
      if (++requests < 8) link.write(characters);
    }
    ControlLink& link;
    int requests = 0;
  };
  BoardRig rig(bq2019_type(), SpiFlash({.erase = 1ms}));
  Breaking link(rig.board);
  CHECK_THROWS_AS(Board(link, 10ms).load_flash(patterned_image(128, 1)), BusError);
  rig.board.wait(80ms);
  CHECK(rig.pc.status().store == StoreState::Unsaved);
  CHECK(!BoardRig(bq2019_type(), flash_after_cut(rig)).pc.status().restored);
}

TEST_CASE("what the host programs is saved within 80 ms and an erase and the bus never stalls") {
  const ChipType& chip = either_monitor();
  BoardRig rig(chip, SpiFlash({.program = 3ms, .erase = 20ms}));
  program(rig, 0x21, 0x42);
  const Duration deadline = rig.board.now() + 80ms + 20ms;
  std::optional<SpiFlash> while_erasing;
  while (rig.board.now() < deadline - 10ms) {
    REQUIRE(rig.gauge->read(0x21) == 0x42);
    if (!while_erasing && rig.board.spi_flash().busy()) while_erasing = flash_after_cut(rig);
  }
  rig.board.wait(deadline - rig.board.now());
  CHECK(BoardRig(chip, while_erasing.value()).gauge->read(0x21) == 0xFF);
  CHECK(BoardRig(chip, flash_after_cut(rig)).gauge->read(0x21) == 0x42);
}

TEST_CASE("the PC is told when the SPI flash does not keep an image") {
  BoardRig rig(bq2019_type(), SpiFlash({.erase = 1ms}));
  rig.board.spi_flash().set_worn_out(true);
  CHECK_THROWS_WITH(rig.pc.load_flash({0x12}), ContainsSubstring("worn out or protected"));
  CHECK(rig.gauge->read(0x00) == 0x12);
}

TEST_CASE("the PC is told when there is no SPI flash") {
  SpiFlash flash;
  flash.hold_miso(true, 1h);
  auto board = std::make_unique<VirtualBoard>(make_board_logic(ChipConfig(bq2019_type())), flash);
  board->wait(270ms);
  BoardRig rig(std::move(board));
  CHECK(rig.pc.status().store == StoreState::Failed);
  CHECK_THROWS_WITH(rig.pc.await_saved(), ContainsSubstring("SPI flash does not answer"));
  CHECK(rig.gauge->read("CLR") == 0x60);
}

TEST_CASE("a setting that the chip lacks or cannot hold is refused") {
  BoardSettings settings;
  const auto set = [&](auto name, auto value) { settings.set(bq2019_type(), name, value); };
  CHECK_THROWS_WITH(set("sb", "1V"), ContainsSubstring("a bq2019 board has no setting"));
  CHECK_THROWS_WITH(set("sense", "-101mV"), ContainsSubstring("sense: -101mV is out of range"));
  CHECK_THROWS_WITH(set("power", "backup"), ContainsSubstring("no RBI pin"));
  CHECK_THROWS_AS(set("speed", "1001"), InputError);
  CHECK_THROWS_AS(set("temp", "25"), InputError);
  CHECK(settings == BoardSettings{});
}

}  // namespace
}  // namespace bqemu::test
