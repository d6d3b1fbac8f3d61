// The flash image port, which the simulator only writes and a board also reads.

#include <Vbq2019_die.h>
#include <Vbq2023_die.h>

#include <map>
#include <set>

#include "support/rig.hpp"
#include "verilated/verilated_rtl.hpp"

namespace bqemu::test {
namespace {

// A die whose image port is busy on nearly every clock, as docs/guide/integration.md describes the
// port.
template <typename Rtl>
class PortUser final : public Model {
 public:
  explicit PortUser(const FlashImage& image) {
    if constexpr (std::is_same_v<Rtl, Vbq2019_die>) rtl_->response_us_i = 300;
    rtl_.load_flash(image);
    apply({});
  }

  Response clock(Ticks ticks, bool dq) override {
    // The answers of a clock are those that stand before its edge.
    rtl_->us_tick_i = ticks.us;
    rtl_->gauge_tick_i = ticks.gauge;
    rtl_->dq_i = dq;
    const bool asking = ++clocks_ % 7 != 0;  // without valid, a write is no request
    rtl_->image_i =
        (asking ? kValid : 0) | (address_ == kSpare || !asking ? kWrite : 0) | address_ << 8;
    rtl_->eval();
    const bool taken = asking && (rtl_->image_o & kReady) != 0;
    if ((rtl_->image_o & kChanged) != 0) ++changes;
    const bool pulls_low = rtl_.clock_die(ticks, dq).pulls_low;

    if (taken && address_ != kSpare) seen[address_].insert(rtl_->image_o & 0xFF);
    if (taken) ++address_;
    longest_wait = std::max(longest_wait, waited_ = taken ? 0 : waited_ + 1);
    return {pulls_low, Need::Clock};
  }

  void apply(const Environment& environment) override {
    rtl_->rst_i = environment.supply != Supply::On;
  }

  std::map<int, std::set<int>> seen;  // every value that each address has given
  int changes = 0;
  int longest_wait = 0;

 private:
  static constexpr std::uint32_t kValid = 1 << 17, kWrite = 1 << 16;
  static constexpr std::uint32_t kReady = 1 << 9, kChanged = 1 << 8;
  static constexpr std::uint8_t kSpare = 0xFF;  // in neither chip's image, so it can be written

  VerilatedRtl<Rtl> rtl_;
  std::uint8_t address_ = 0;
  int clocks_ = 0, waited_ = 0;
};

// `work` erases page 1 and programs 0x0F into address 0x45.
template <typename Rtl, typename Work>
void check_image_port(const ChipType& type, Work work) {
  const FlashImage image = patterned(type, 0x60).flash;
  auto model = std::make_unique<PortUser<Rtl>>(image);
  const PortUser<Rtl>& port = *model;
  Bench bench(std::move(model), {BenchOptions::kSlowestClock});
  const auto host = make_host(type.bus, bench);
  const auto driver = type.make_driver(*host);
  bench.wait(1ms);
  CHECK(driver->read(0x45) == image[0x45]);
  CHECK(port.changes == 0);

  work(*driver);
  bench.wait(1ms);
  CHECK(port.changes == 33);
  CHECK(driver->read(0x45) == (image[0x45] & 0x0F));
  CHECK(driver->read(0x46) == image[0x46]);
  for (int address = 0; address < 0xFF; ++address) {
    CAPTURE(address);
    const int old = address < 0x60 ? image[address] : 0xFF;
    const int now = address / 32 == 1 ? 0xFF : address == 0x45 ? old & 0x0F : old;
    CHECK(port.seen.at(address) == std::set{old, now});
  }
  CHECK(port.longest_wait < 100);  // the power-on copy is the longest
}

TEST_CASE("the bq2019's image port shows and reports each change without disturbing it") {
  check_image_port<Vbq2019_die>(bq2019_type(), [](Driver& driver) {
    auto& chip = dynamic_cast<Bq2019&>(driver);
    chip.run(Bq2019::Command::ErasePage1);
    chip.program(0x45, 0x0F);
    chip.program(0xC5, 0x00);  // no address of the part, though the array has one
    chip.run(Bq2019::Command::FlashToRam);
  });
}

TEST_CASE("the bq2023's image port shows and reports each change without disturbing it") {
  check_image_port<Vbq2023_die>(bq2023_type(), [](Driver& driver) {
    dynamic_cast<Bq2023&>(driver).erase_page(1);
    driver.write(0x45, 0x0F);
  });
}

}  // namespace
}  // namespace bqemu::test
