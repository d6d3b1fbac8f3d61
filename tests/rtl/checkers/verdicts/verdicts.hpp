#pragma once

#include <functional>
#include <map>
#include <string>

#include "bqemu/host.hpp"

namespace bqemu::test {

/// For each limit that was broken, how: "t(HW1) against 32us" and "20us at 250us, at worst 19us".
using Findings = std::map<std::string, std::string>;

/// What the monitor and the chip's SystemVerilog checker make of the same traffic.
struct Verdicts {
  Findings monitor, checker;
  std::string printed;  ///< by the checker
  int violations = 0;   ///< its output
  bool fight = false;   ///< by the monitor, the host and the chip drove at once
  std::map<std::string, std::string> monitor_says;  ///< by parameter
};

/// Whether the checker is also shown when the host drives high and samples.
enum class Sight { Wire, Host };

/// Traffic may end in a BusError.
Verdicts judge(const ChipConfig& chip, const std::function<void(Bench&)>& traffic,
               Sight sight = Sight::Wire);

}  // namespace bqemu::test
