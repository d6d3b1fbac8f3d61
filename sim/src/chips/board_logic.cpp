#include <Vbq2016_board.h>
#include <Vbq2019_board.h>
#include <Vbq2023_board.h>

#include "bqemu/error.hpp"
#include "text/hex.hpp"
#include "verilated/verilated_board.hpp"

namespace bqemu {
namespace {

template <typename Top>
std::unique_ptr<BoardLogic> make(const ChipConfig& chip) {
  auto logic = std::make_unique<VerilatedBoard<Top>>();
  (*logic)->id_i = little_endian(chip.id);
  (*logic)->response_us_i = response_code(chip.response);
  return logic;
}

}  // namespace

std::unique_ptr<BoardLogic> make_board_logic(const ChipConfig& chip) {
  chip.check();
  if (chip.corner != Corner::Typical || chip.gain != 0 || chip.timer != 0) {
    throw InputError("the virtual board is a typical part: leave out corner, gain and timer");
  }
  if (chip.type->name == "bq2016") return make<Vbq2016_board>(chip);
  return chip.type->name == "bq2019" ? make<Vbq2019_board>(chip) : make<Vbq2023_board>(chip);
}

}  // namespace bqemu
