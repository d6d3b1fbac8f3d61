#pragma once

#include "bqemu/units.hpp"

namespace bqemu {

/// A 103AT from TS to ground, under the RTL's default bias of 10 kOhm from 3.3 V.
Voltage thermistor_voltage(Temperature temperature);

}  // namespace bqemu
