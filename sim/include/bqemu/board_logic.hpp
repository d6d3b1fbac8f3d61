#pragma once

#include <cstdint>
#include <memory>

#include "bqemu/chip.hpp"

namespace bqemu {

/// Of the iCE40 boards, and so of the virtual board.
inline constexpr std::int64_t kBoardClockHz = 12'000'000;

/// The levels at an FPGA's pins.
struct BoardPins {
  bool dq = true, pdet = true, button_released = true, uart_rx = true, miso = true;  ///< inputs
  bool dq_pull = false, stat_pull = false, activity = false;                         ///< outputs
  bool uart_tx = true, cs_n = true, sck = false, mosi = false;
  std::uint8_t leds_lit = 0;
  bool scl = true, sda = true;              ///< inputs
  bool scl_pull = false, sda_pull = false;  ///< outputs
};

/// A freshly configured FPGA: the RTL, or a netlist made from it.
class BoardLogic {
 public:
  virtual ~BoardLogic() = default;

  /// One rising clock edge: reads the inputs among `pins` and sets the outputs.
  virtual void clock(BoardPins& pins) = 0;

  virtual std::int64_t clock_hz() const { return kBoardClockHz; }
};

/// The iCEBreaker build of a chip, with the ID and response time of `chip`. It can read a sensor at
/// address 0x40, once its settings ask for that.
std::unique_ptr<BoardLogic> make_board_logic(const ChipConfig& chip);

}  // namespace bqemu
