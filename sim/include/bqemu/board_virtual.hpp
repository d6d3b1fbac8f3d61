#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>

#include "bqemu/board.hpp"
#include "bqemu/board_ina228.hpp"
#include "bqemu/board_logic.hpp"
#include "bqemu/board_spi_flash.hpp"
#include "bqemu/model.hpp"

namespace bqemu {

/// An FPGA with its SPI flash and its USB UART. It needs a Bench at its clock_hz(), and every
/// clock.
///
/// As a ControlLink it clocks itself while it waits, with an idle bus, and a Bench does not see
/// that time pass. apply() and flash() go through the control port in this way.
class VirtualBoard final : public Model, public ControlLink {
 public:
  /// Powers up, and waits until the board has started.
  explicit VirtualBoard(std::unique_ptr<BoardLogic> logic, SpiFlash flash = SpiFlash());

  /// Also sets the chip's offset and pin levels, and loads its flash image unless the board has
  /// restored one of its own.
  explicit VirtualBoard(const ChipConfig& chip, SpiFlash flash = SpiFlash());

  Response clock(Ticks ticks, bool dq) override;
  void apply(const Environment& environment) override;
  bool pin(std::string_view name) const override;
  FlashImage flash() const override;

  std::string name() const override { return "the virtual board"; }
  void write(std::string_view characters) override;
  std::string read(Duration timeout) override;
  Duration now() const override;

  /// Clocks the board alone, with an idle bus.
  void wait(Duration time);

  /// Characters written and not yet sent.
  std::size_t backlog() const { return to_send_.size(); }

  /// Plugs an INA228 in, and has the board read it. From then on apply() gives the sense voltage,
  /// the temperature and SB to the sensor, which takes no time.
  Ina228& attach_sensor();

  std::int64_t clock_hz() const { return clock_hz_; }
  BoardPins& pins() { return pins_; }
  SpiFlash& spi_flash() { return spi_flash_; }

 private:
  void clock_uart();
  void clock_i2c();

  std::unique_ptr<BoardLogic> logic_;
  std::int64_t clock_hz_ = logic_->clock_hz();
  SpiFlash spi_flash_;
  std::optional<Ina228> sensor_;
  Environment environment_;  // as last applied
  BoardPins pins_;
  std::int64_t clocks_ = 0;
  ControlLink& link_ = *this;  // reading flash() changes nothing but time

  std::deque<char> to_send_;
  std::string received_;
  std::optional<std::int64_t> sending_since_, receiving_since_;
  unsigned incoming_ = 0;
};

}  // namespace bqemu
