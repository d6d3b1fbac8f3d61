// The ULX3S keeps its store clear of the DFU bootloader, which owns the flash's first 2 MB.

#include <Vbq_vfc.h>
#include <Vulx3s.h>

#include "bqemu/bq2019.hpp"
#include "fpga/board/store_records.hpp"
#include "support/catch.hpp"
#include "verilated/verilated_board.hpp"

namespace bqemu::test {
namespace {

constexpr std::uint32_t kFormerRing = 1 << 20, kRing = 3 << 20;
constexpr Owner kBlankImage{.tag = 0};

BoardRig power_up(SpiFlash flash) {
  auto logic = std::make_unique<VerilatedBoard<Vulx3s>>(25'000'000);
  return BoardRig(std::make_unique<VirtualBoard>(std::move(logic), after_cut(std::move(flash))));
}

TEST_CASE("a ULX3S restores a record from 1 MB and from then on saves at 3 MB") {
  SpiFlash flash(kQuick);
  flash.write(kFormerRing + 0x1200, record(image(1), 40, kBlankImage));
  flash.write(kFormerRing + 0x1300, record(image(2), 41, kBlankImage));
  const Bytes bootloader = flash.read(0, 2 << 20);

  BoardRig rig = power_up(flash);
  CHECK(rig.pc.status().restored);
  CHECK(rig.gauge->read(0x30) == image(2).at(0x30));
  rig.pc.await_saved();
  const SpiFlash& saved = rig.board.spi_flash();
  CHECK((saved.read(0, 2 << 20) == bootloader));
  REQUIRE(saved.erase_counts().size() == 1);
  const std::uint32_t sector = saved.erase_counts().begin()->first;
  CHECK(sector >> 16 == kRing >> 16);
  CHECK(saved.read(sector, 256) == record(image(2), 42, kBlankImage));
}

TEST_CASE("a ULX3S takes the newest record of both addresses") {
  const auto [former, present, newest] = GENERATE(table<int, int, int>({{41, 42, 2}, {43, 42, 1}}));
  SpiFlash flash(kQuick);
  flash.write(kFormerRing, record(image(1), former, kBlankImage));
  flash.write(kRing + 0xFF00, record(image(2), present, kBlankImage));
  BoardRig rig = power_up(flash);
  CHECK(rig.gauge->read(0x30) == image(newest).at(0x30));
  CHECK((rig.pc.status().store == StoreState::Saved) == (newest == 2));
}

TEST_CASE("a ULX3S keeps the RTL's contracts while its sensor and its flash are at work") {
  BoardRig rig = power_up(SpiFlash(kQuick));
  rig.board.attach_sensor().shunt = millivolts(-20);
  rig.set("speed", "1000");
  rig.as<Bq2019>().program(0x30, 0x42);
  CHECK(rig.pc.exchange(3).at(0) == 0x42);
  CHECK(rig.pc.sensor().shunt == millivolts(-20));
}

TEST_CASE("a broken contract stops a simulation with BQ_CONTRACTS") {
  const bool in_a_row = GENERATE(false, true);
  VerilatedContext context;
  context.fatalOnError(false);
  Vbq_vfc vfc(&context);
  for (const bool sample : {true, in_a_row, false}) {
    vfc.sample_i = sample;
    for (const bool clock : {false, true}) {
      vfc.clk_i = clock;
      vfc.eval();
    }
  }
  CHECK(context.gotError() == in_a_row);
  Verilated::threadContextp(Verilated::defaultContextp());
}

}  // namespace
}  // namespace bqemu::test
