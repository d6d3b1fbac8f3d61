#pragma once

#include <optional>

#include "bench/sense_curve.hpp"
#include "bqemu/cell.hpp"

namespace bqemu {

/// The truth that a gauge estimates: the charge that a load has moved, and what it did to the cell.
struct Battery {
  struct Reading {
    double amperes = 0, charge_mah = 0, discharge_mah = 0;
    CellState cell{};
    double volts = 0;
  };

  /// How things stand at `time`, if `load` and `temperature` have held since the last advance().
  Reading at(Duration time, const SenseCurve& load, Temperature temperature) const;
  void advance(Duration time, const SenseCurve& load, Temperature temperature);

  double amperes_per_step = 0;  // of a SenseCurve; 0 without a sense resistor
  std::optional<Cell> cell;
  double charge_mah = 0, discharge_mah = 0;
  Duration reached{};
};

}  // namespace bqemu
