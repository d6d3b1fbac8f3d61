#pragma once

#include <map>
#include <string>

#include "bqemu/board_virtual.hpp"

namespace bqemu::test {

/// By names such as "icestick-bq2019/bitstream". Each netlist adds itself before main().
inline std::map<std::string, std::unique_ptr<BoardLogic> (*)()>& netlists() {
  static std::map<std::string, std::unique_ptr<BoardLogic> (*)()> all;
  return all;
}

}  // namespace bqemu::test
