#include "bench/battery.hpp"

#include <limits>

namespace bqemu {

Battery::Reading Battery::at(Duration time, const SenseCurve& load, Temperature temperature) const {
  constexpr double kUnclipped = std::numeric_limits<float>::max(), kAmpereNanosecondsPerMah = 3.6e9;
  const double mah_per_area = amperes_per_step / kAmpereNanosecondsPerMah;
  Reading now{load.felt_level(time) * amperes_per_step, charge_mah, discharge_mah};
  if (amperes_per_step == 0) return now;
  if (cell) now.cell = cell->state;
  for (Duration from = reached, to; from < time; from = to) {
    to = cell ? std::min(time, load.corner_after(from)) : time;
    const Flow flow{to_seconds(to - from), load.integral(from, to, 0, kUnclipped) * mah_per_area,
                    -load.integral(from, to, -kUnclipped, 0) * mah_per_area,
                    (load.level_at(to) - load.level_at(from)) * amperes_per_step};
    now.charge_mah += flow.mah_in;
    now.discharge_mah += flow.mah_out;
    if (cell) now.cell = cell->after(now.cell, flow, temperature);
  }
  if (cell) now.volts = cell->source(now.cell, 0, temperature).volts_at(now.amperes);
  return now;
}

void Battery::advance(Duration time, const SenseCurve& load, Temperature temperature) {
  if (time == reached) return;
  const Reading now = at(time, load, temperature);
  charge_mah = now.charge_mah;
  discharge_mah = now.discharge_mah;
  if (cell) cell->state = now.cell;
  reached = time;
}

}  // namespace bqemu
