#include <algorithm>
#include <tuple>
#include <utility>

#include "board/pins.hpp"
#include "bqemu/board_virtual.hpp"

namespace bqemu {
namespace {

constexpr std::int64_t kBaud = 115'200;
constexpr int kStopBit = 9;
constexpr std::chrono::milliseconds kStartUp{10};

auto unmeasured(const Environment& inputs) {
  return std::tie(inputs.supply, inputs.offset, inputs.pdet, inputs.disp, inputs.ts);
}

}  // namespace

VirtualBoard::VirtualBoard(std::unique_ptr<BoardLogic> logic, SpiFlash flash)
    : logic_(std::move(logic)), spi_flash_(std::move(flash)) {
  wait(kStartUp);
}

VirtualBoard::VirtualBoard(const ChipConfig& chip, SpiFlash flash)
    : VirtualBoard(make_board_logic(chip), std::move(flash)) {
  Board board(link_);
  // The bq2016 reads VPFC and PROG only as it starts.
  BoardSettings settings{
      .offset = chip.offset, .supply = Supply::Off, .vpfc = chip.vpfc, .prog = chip.prog};
  board.set(settings);
  const bool blank = std::all_of(chip.flash.begin(), chip.flash.end(),
                                 [](std::uint8_t byte) { return byte == 0xFF; });
  if (!blank && !board.status().restored) board.load_flash(chip.flash);
  settings.supply = Supply::On;
  board.set(settings);
}

Response VirtualBoard::clock(Ticks /*ticks*/, bool dq) {
  pins_.dq = dq;
  logic_->clock(pins_);
  pins_.miso = spi_flash_.clock(pins_.cs_n, pins_.sck, pins_.mosi);
  ++clocks_;
  clock_uart();
  clock_i2c();
  return {pins_.dq_pull, Need::Clock};
}

void VirtualBoard::clock_i2c() {
  const Ina228::Pulls pulls = sensor_ ? sensor_->clock(pins_.scl, pins_.sda) : Ina228::Pulls{};
  pins_.scl = !pins_.scl_pull && !pulls.scl;
  pins_.sda = !pins_.sda_pull && !pulls.sda;
}

Ina228& VirtualBoard::attach_sensor() {
  sensor_.emplace(clock_hz_);
  apply(environment_);
  Board board(link_);
  BoardSettings settings = board.settings();
  settings.measure_sense = settings.measure_temperature = settings.measure_sb = true;
  board.set(settings);
  return *sensor_;
}

void VirtualBoard::clock_uart() {
  if (!sending_since_ && !to_send_.empty()) sending_since_ = clocks_;
  if (sending_since_) {
    const std::int64_t bit = (clocks_ - *sending_since_) * kBaud / clock_hz_;
    const unsigned frame = ~0U << kStopBit | static_cast<std::uint8_t>(to_send_.front()) << 1;
    pins_.uart_rx = (frame >> bit & 1) != 0;
    if (bit > kStopBit) {
      to_send_.pop_front();
      sending_since_.reset();
    }
  }

  if (!receiving_since_ && !pins_.uart_tx) receiving_since_ = clocks_;
  if (receiving_since_) {
    // A bit is taken again on every clock up to its middle.
    const std::int64_t half_bits = (clocks_ - *receiving_since_) * 2 * kBaud / clock_hz_;
    const unsigned mask = 1U << half_bits / 2;
    if (half_bits % 2 == 0) incoming_ = pins_.uart_tx ? incoming_ | mask : incoming_ & ~mask;
    if (half_bits / 2 == kStopBit && half_bits % 2 != 0) {
      if ((incoming_ & mask) != 0) received_ += static_cast<char>(incoming_ >> 1);
      receiving_since_.reset();
    }
  }
}

void VirtualBoard::apply(const Environment& environment) {
  const Environment before = std::exchange(environment_, environment);
  if (sensor_) {
    sensor_->shunt = environment.sense;
    sensor_->bus = environment.sb;
    sensor_->temperature = environment.temperature;
    if (unmeasured(environment) == unmeasured(before)) return;
  }
  Board board(link_);
  BoardSettings settings = board.settings();
  settings.sense = environment.sense;
  settings.offset = environment.offset.value_or(settings.offset);
  settings.temperature = environment.temperature;
  settings.supply = environment.supply;
  settings.pdet = environment.pdet;
  settings.disp = environment.disp;
  settings.sb = environment.sb;
  settings.ts = environment.ts.value_or(settings.ts);
  board.set(settings);
}

bool VirtualBoard::pin(std::string_view name) const {
  const std::optional<bool> high = board_pin(name, !pins_.stat_pull, pins_.leds_lit);
  return high ? *high : Model::pin(name);
}

FlashImage VirtualBoard::flash() const {
  Board board(link_);
  return board.chip().flash_bytes == 0 ? FlashImage{} : board.read_flash();
}

void VirtualBoard::write(std::string_view characters) {
  to_send_.insert(to_send_.end(), characters.begin(), characters.end());
}

std::string VirtualBoard::read(Duration timeout) {
  for (const Duration end = now() + timeout; received_.empty() && now() < end;) {
    clock({}, !pins_.dq_pull);
  }
  return std::exchange(received_, {});
}

Duration VirtualBoard::now() const {
  return Duration{clocks_ * 1000 / (clock_hz_ / 1'000'000)};
}

void VirtualBoard::wait(Duration time) {
  for (const Duration end = now() + time; now() < end;) clock({}, !pins_.dq_pull);
}

}  // namespace bqemu
