#include "chips/thermistor.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace bqemu {

Voltage thermistor_voltage(Temperature temperature) {
  struct Row {
    double celsius, kiloohms;
  };
  constexpr std::array<Row, 18> kCurve{{{-50, 329.5},
                                        {-40, 188.5},
                                        {-30, 111.3},
                                        {-20, 67.77},
                                        {-10, 42.47},
                                        {0, 27.28},
                                        {10, 17.96},
                                        {20, 12.09},
                                        {25, 10},
                                        {30, 8.313},
                                        {40, 5.827},
                                        {50, 4.160},
                                        {60, 3.020},
                                        {70, 2.228},
                                        {80, 1.668},
                                        {90, 1.266},
                                        {100, 0.9731},
                                        {110, 0.7576}}};
  const double degrees =
      std::clamp(temperature.celsius(), kCurve.front().celsius, kCurve.back().celsius);
  const Row* above = std::find_if(kCurve.begin() + 1, kCurve.end(),
                                  [&](const Row& row) { return row.celsius >= degrees; });
  const Row* below = above - 1;
  const double part = (degrees - below->celsius) / (above->celsius - below->celsius);
  const double ntc = below->kiloohms * std::pow(above->kiloohms / below->kiloohms, part);
  return volts(3.3 * ntc / (ntc + 10));
}

}  // namespace bqemu
