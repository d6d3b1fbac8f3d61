#pragma once

#include "bqemu/units.hpp"

namespace bqemu {

/// A load that is switched: `level` for the first `duty` of each period, then `rest`.
struct PulsedLoad {
  static constexpr std::chrono::microseconds kShortestPeriod{1};

  Voltage level;
  Duration period{};
  double duty = 0.5;  ///< from 0 to 1
  Voltage rest;
};

}  // namespace bqemu
