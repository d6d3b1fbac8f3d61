#pragma once

#include <cstdint>
#include <memory>

#include "bqemu/chip.hpp"

namespace bqemu {

/// The levels at an FPGA's pins.
struct BoardPins {
  bool dq = true, pdet = true, button_released = true, uart_rx = true, miso = true;  ///< inputs
  bool dq_pull = false, stat_pull = false, activity = false;                         ///< outputs
  bool uart_tx = true, cs_n = true, sck = false, mosi = false;
  std::uint8_t leds_lit = 0;
};

/// A freshly configured FPGA: the RTL, or a netlist made from it.
class BoardLogic {
 public:
  virtual ~BoardLogic() = default;

  /// One rising clock edge: reads the inputs among `pins` and sets the outputs.
  virtual void clock(BoardPins& pins) = 0;
};

/// The iCEBreaker build of a chip, with the ID and response time of `chip`.
std::unique_ptr<BoardLogic> make_board_logic(const ChipConfig& chip);

}  // namespace bqemu
