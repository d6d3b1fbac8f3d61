// One INA228 model for ctypes, with a microsecond for each call.

#include "bqemu/board_ina228.hpp"

namespace {

bqemu::Ina228& sensor() {
  static bqemu::Ina228 model(1'000'000);
  return model;
}

}  // namespace

extern "C" void ina228_set(double shunt_volts, double bus_volts, double degrees) {
  sensor().shunt = bqemu::volts(shunt_volts);
  sensor().bus = bqemu::volts(bus_volts);
  sensor().temperature = bqemu::celsius(degrees);
}

/// Returns whether it pulls SDA low at the end.
extern "C" bool ina228_hold(bool scl, bool sda, int microseconds) {
  static bool pulls = false;
  for (int i = 0; i < microseconds; ++i) pulls = sensor().clock(scl, sda && !pulls).sda;
  return pulls;
}
