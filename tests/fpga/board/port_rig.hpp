#pragma once

#include <array>
#include <memory>
#include <random>
#include <string>

#include "bqemu/board.hpp"

namespace bqemu::test {

/// bq_control_port alone, with 32 blocks in C++ that are ready on one clock in three.
class PortRig {
 public:
  static constexpr int kBitClocks = 104;

  PortRig();
  ~PortRig();
  PortRig(const PortRig&) = delete;
  PortRig& operator=(const PortRig&) = delete;

  /// Holds the line from the PC at this level.
  void drive(bool level, int clocks);
  void send(std::string_view characters);
  void reset();

  /// Runs until the port has been silent for a character's time, and gives what it has sent. A
  /// character with an edge on the wrong clock, or a gap before it, comes out as '!'.
  std::string answer();

  std::array<Board::Block, 32> blocks{};
  int bytes_written = 0;
  int broken_rules = 0;  ///< of bq_board_pkg::block_req_t and of writing_o

 private:
  void clock();

  struct Rtl;
  std::unique_ptr<Rtl> rtl_;
  std::minstd_rand random_;
  std::string sent_levels_;  // one for each clock since the first start bit
  unsigned last_request_ = 0;
  bool last_taken_ = false;
};

}  // namespace bqemu::test
