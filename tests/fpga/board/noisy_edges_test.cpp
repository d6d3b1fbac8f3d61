// A real wire rises slowly, and noise takes it across the pin's threshold more than once.

#include <cmath>
#include <random>

#include "board_rig.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace bqemu::test {
namespace {

using namespace std::chrono_literals;

// Stands between the ideal wire and the FPGA's pin. `shape` gives the pin's level from the time
// since the wire was let go.
class RealWire : public BoardLogic {
 public:
  RealWire(const ChipType& chip, std::function<bool(double microseconds)> shape)
      : logic_(make_board_logic(ChipConfig(chip))), shape_(std::move(shape)) {}

  void clock(BoardPins& pins) override {
    high_clocks_ = pins.dq ? high_clocks_ + 1 : 0;
    pins.dq = pins.dq && shape_(static_cast<double>(high_clocks_) * 1e6 / kBoardClockHz);
    logic_->clock(pins);
  }

 private:
  std::unique_ptr<BoardLogic> logic_;
  std::function<bool(double)> shape_;
  std::int64_t high_clocks_ = 0;
};

BoardRig board_behind(const ChipType& chip, std::function<bool(double)> shape) {
  return BoardRig(
      std::make_unique<VirtualBoard>(std::make_unique<RealWire>(chip, std::move(shape))));
}

void check_transfers(BoardRig& rig, int count) {
  const std::uint16_t address = rig.pc.chip().bus == Bus::Hdq ? 0x05 : 0xE5;
  for (int i = 0; i < count; ++i) {
    const auto value = static_cast<std::uint8_t>(0x35 + 77 * i);
    rig.gauge->write(address, value);
    REQUIRE(rig.gauge->read(address) == value);
  }
}

TEST_CASE("a bounce of 167 ns after every rise is no bit") {
  const ChipType& chip = chip_type(GENERATE("bq2019", "bq2023"));
  const double after = GENERATE(0.2, 0.7, 2.0, 5.0);
  CAPTURE(chip.name, after);
  BoardRig rig =
      board_behind(chip, [after](double us) { return us < after || us >= after + 0.167; });
  check_transfers(rig, 2);
}

TEST_CASE("a rise of 10 us with 60 mV of noise loses no transfer") {
  const ChipType& chip = chip_type(GENERATE("bq2019", "bq2023"));
  CAPTURE(chip.name);
  std::mt19937 random(random_seed());
  std::normal_distribution noise(0.0, 0.06);
  constexpr double kTimeConstantUs = 10 / 2.197;  // 10 to 90 %
  BoardRig rig = board_behind(chip, [&](double us) {
    return us > 20 || 3.3 * (1 - std::exp(-us / kTimeConstantUs)) + noise(random) > 1.65;
  });
  check_transfers(rig, chip.bus == Bus::Hdq ? 40 : 15);
}

TEST_CASE("the filter leaves every host's own pulses alone") {
  const ChipType& chip = chip_type(GENERATE("bq2019", "bq2023"));
  ChipConfig config(chip);
  config.response = 450us;  // for the late listener
  BoardRig rig(std::make_unique<VirtualBoard>(make_board_logic(config)));
  for (const HostProfile& host : host_profiles(chip.bus)) {
    CAPTURE(chip.name, host.name);
    rig.host->set_timing(host_timing(chip.bus, host.name));
    check_transfers(rig, 1);
  }
}

}  // namespace
}  // namespace bqemu::test
