#pragma once

#include <algorithm>

#include "bqemu/units.hpp"

namespace bqemu {

/// A log may hold any number, and a Voltage cannot.
inline Voltage limited_volts(double value) {
  return volts(std::clamp(value, -1e3, 1e3));
}

}  // namespace bqemu
