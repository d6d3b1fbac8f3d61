// The equivalent circuit, in closed form.

#include "bqemu/cell.hpp"

#include <algorithm>
#include <cmath>

namespace bqemu {
namespace {

constexpr double kAmpereSecondsPerMah = 3.6, kSecondsPerDay = 86'400;
constexpr double kLeastCapacity = 0.01;  // of the nominal one; fade stops here

// Arrhenius's law, over the range in which cells are used.
double resistance_factor(Temperature temperature) {
  constexpr double kActivationKelvin = 2400, kRoomKelvin = 298;
  const double kelvin = kRoomKelvin + std::clamp(temperature.celsius(), -40.0, 85.0) - 25;
  return std::exp(kActivationKelvin * (1 / kelvin - 1 / kRoomKelvin));
}

// It doubles with every 10 C, as the gauges' own estimates of self-discharge do.
double share_left_by_leak(double leak, double seconds, Temperature temperature) {
  if (leak == 0) return 1;
  return std::pow(1 - leak,
                  std::exp2((temperature.celsius() - 25) / 10) * seconds / kSecondsPerDay);
}

struct Tangent {
  double volts, volts_per_percent;
};

Tangent open_circuit(const std::vector<Cell::Point>& curve, double percent) {
  if (percent < curve.front().soc_percent) return {curve.front().volts, 0};
  if (percent > curve.back().soc_percent) return {curve.back().volts, 0};
  const auto above = std::ranges::upper_bound(curve.begin() + 1, curve.end() - 1, percent, {},
                                              &Cell::Point::soc_percent);
  const auto below = std::prev(above);
  const double slope = (above->volts - below->volts) / (above->soc_percent - below->soc_percent);
  return {below->volts + slope * (percent - below->soc_percent), slope};
}

}  // namespace

Flow Flow::steady(double amperes, double seconds) {
  const double mah = amperes * seconds / kAmpereSecondsPerMah;
  return {seconds, std::max(mah, 0.0), std::max(-mah, 0.0)};
}

CellState Cell::after(CellState from, const Flow& flow, Temperature temperature) const {
  if (flow.seconds <= 0) return from;
  const double net_mah = flow.mah_in - flow.mah_out;
  const double soc =
      from.soc * share_left_by_leak(leak, flow.seconds, temperature) + net_mah / from.capacity_mah;
  CellState to{.soc = std::clamp(soc, 0.0, 1.0)};
  if (to.soc != soc) to.excess_mah = from.excess_mah + (soc - to.soc) * from.capacity_mah;

  const double given_mah = flow.mah_out - std::max(to.soc - soc, 0.0) * from.capacity_mah;
  to.capacity_mah = std::max(from.capacity_mah - fade * nominal_mah * given_mah / from.capacity_mah,
                             std::min(from.capacity_mah, kLeastCapacity * nominal_mah));

  // The pair settles towards a voltage that lags a straight line of current by tau.
  const double ohms = r1_ohms * resistance_factor(temperature);
  const double first = net_mah * kAmpereSecondsPerMah / flow.seconds - flow.rise_amperes / 2;
  const double lag = flow.rise_amperes * tau_s / flow.seconds;
  const double settled = -std::expm1(-flow.seconds / tau_s);
  to.rc_volts =
      from.rc_volts + (ohms * (first - lag) - from.rc_volts) * settled + ohms * flow.rise_amperes;
  return to;
}

Source Cell::source(const CellState& from, double seconds, Temperature temperature) const {
  const Tangent curve = open_circuit(ocv, 100 * from.soc);
  const double settled = -std::expm1(-seconds / tau_s);
  const double percent_per_ampere = 100 * seconds / kAmpereSecondsPerMah / from.capacity_mah;
  const double ohms = (r_ohms + r1_ohms * settled) * resistance_factor(temperature) +
                      std::max(curve.volts_per_percent, 0.0) * percent_per_ampere;
  return {series * (curve.volts + from.rc_volts * (1 - settled)), series * ohms};
}

}  // namespace bqemu
