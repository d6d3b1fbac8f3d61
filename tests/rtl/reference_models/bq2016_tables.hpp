#pragma once

// The bq2016 datasheet's tables. Voltages are in microvolts and temperatures in whole degrees.

#include <algorithm>
#include <array>
#include <cmath>

namespace bqemu::reference {

/// A row of Table 2.
struct Bq2016Pack {
  int pfc;
  int counts_a_pulse;
  int overload;
  bool nimh;

  static constexpr double kPulse = 3.125 * 3600;  ///< in microvolt seconds

  static Bq2016Pack at_level(int vpfc) {
    constexpr std::array<int, 16> kPfc{30720, 25344, 41472, 33792, 27648, 46080, 36864, 30720,
                                       39936, 46080, 27648, 33792, 39936, 47616, 28416, 33792};
    const int counts = vpfc <= 2 || vpfc >= 15 ? 8 : vpfc >= 6 && vpfc <= 10 ? 32 : 16;
    return {kPfc.at(vpfc - 1), counts, vpfc >= 5 && vpfc <= 12 ? 30'000 : 50'000, vpfc >= 9};
  }

  /// The sense voltage that moves so many counts in an hour.
  double one_c(double counts) const { return counts * 3.125 / counts_a_pulse; }

  double charge_efficiency(bool fast, int celsius) const {
    return (fast ? (nimh ? 0.90 : 0.95) : 0.80) - (celsius >= 40 ? 0.05 : 0);
  }

  static int steps_below_10c(int celsius) { return std::clamp((19 - celsius) / 10, 0, 4); }

  /// DR2-0.
  static int discharge_rate(double sense, double one_c) {
    return static_cast<int>(std::ranges::count_if(std::array{1, 3, 6, 9, 12},
                                                  [&](int rate) { return -sense > rate * one_c; }));
  }

  /// The two bits of FLAGS3: 0, 1 or 3.
  static int charge_rate(double sense, double one_c) {
    return 5 * sense > one_c ? 3 : 8 * sense > one_c;
  }

  /// `rate` is DR2-0.
  static double discharge_efficiency(int rate, int celsius) {
    return (rate == 5 ? 0.90 : rate >= 3 ? 0.95 : 1) - 0.05 * steps_below_10c(celsius);
  }

  /// The share of NAC that is lost in a second.
  double self_discharge(int celsius) const {
    const int band = std::clamp((celsius + 10) / 10, 0, 7);
    return (1 << band) / 8.0 / (nimh ? 60 : 80) / 86'400;
  }

  /// The share of NAC that the LEDs show.
  double displayed(int celsius) const {
    constexpr std::array<double, 5> kNicd{1, 1, 0.9, 0.75, 0.5}, kNimh{1, 0.75, 0.4, 0, 0};
    return (nimh ? kNimh : kNicd).at(steps_below_10c(celsius));
  }
};

/// Semitec's 103AT, from -40 to 90 C.
inline double thermistor_ohms(double celsius) {
  constexpr std::array<double, 14> kEveryTenDegrees{188'500, 111'300, 67'770, 42'470, 27'280,
                                                    17'960,  12'090,  8313,   5827,   4160,
                                                    3020,    2228,    1668,   1266};
  const auto row = static_cast<int>((celsius + 40) / 10);
  const double colder = 10 * row - 40 + 273.15;
  const double share = (1 / colder - 1 / (celsius + 273.15)) / (1 / colder - 1 / (colder + 10));
  return kEveryTenDegrees.at(row) *
         std::pow(kEveryTenDegrees.at(row + 1) / kEveryTenDegrees.at(row), share);
}

}  // namespace bqemu::reference
