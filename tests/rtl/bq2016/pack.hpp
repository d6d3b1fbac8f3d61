#pragma once

#include <cmath>
#include <string>

#include "bqemu/bq2016.hpp"
#include "support/catch.hpp"

namespace bqemu::test {

using namespace std::chrono_literals;

/// Long enough for a whole measurement of whatever was just set.
inline constexpr auto kCycle = 4100ms;

// The datasheet's example, VPFC level 5, is 5.4 mVh of NiCd at 5120 counts a mVh. Level 11 is the
// same in NiMH.
inline constexpr int kNicd = 5, kNimh = 11;
inline constexpr int kPfc = 108;
inline constexpr double kOneC = 5.4;
inline constexpr double kCountsPerMvh = 5120;
inline constexpr double kPulseCounts = 16;

inline ChipConfig levels(int vpfc, int prog) {
  ChipConfig config(bq2016_type());
  config.vpfc = vpfc;
  config.prog = prog;
  return config;
}

/// One bq2016 with its host.
struct Pack {
  explicit Pack(int vpfc = kNicd, int prog = 3) : bench(levels(vpfc, prog)) {}
  Pack(std::unique_ptr<Model> model, const BenchOptions& options)
      : bench(std::move(model), options) {}

  /// Keeps this sense voltage on, and waits.
  void run(double sense_mv, Duration time = kCycle) {
    bench.set_sense(millivolts(sense_mv));
    bench.wait(time);
  }

  template <typename Member, typename Value>
  void set(Member Environment::* member, Value value, Duration time = kCycle) {
    Environment environment = bench.environment();
    environment.*member = value;
    bench.set(environment);
    bench.wait(time);
  }

  void set_celsius(double value) { set(&Environment::temperature, celsius(value)); }
  void set_sb(double mv) { set(&Environment::sb, millivolts(mv)); }
  void set_offset(double uv) { set(&Environment::offset, microvolts(uv), 0s); }

  void reach_edv() {
    set_sb(449);
    set_sb(700);
  }

  void charge_validly() { run(250, 4s); }  // more than two steps on any scale

  /// EDV and then a valid charge, which is when LMD is learned. Ends at rest.
  void end_discharge() {
    run(0);
    reach_edv();
    charge_validly();
    run(0);
  }

  /// A learning cycle that discharges at 250 mV for this long.
  void learn(Duration discharge) {
    run(-250, 200ms);  // ends any charge, and leaves NAC below LMD
    run(0, 0s);
    chip.write("NAC", 0xFF);
    run(-250, discharge);
    end_discharge();
  }

  void press_disp() {
    set(&Environment::disp, false, 1ms);
    set(&Environment::disp, true, 0s);
  }

  /// Bit 0 is LED1.
  int lit_leds() const {
    int lit = 0;
    for (int led = 0; led < 5; ++led) {
      if (!bench.chip().pin("LED" + std::to_string(led + 1))) lit |= 1 << led;
    }
    return lit;
  }

  /// A waveform signal. NAC, LMD and DCR are the whole 16-bit counts.
  double probe(std::string_view name) const {
    return static_cast<double>(bench.chip().probe(name).read());
  }

  Bench bench;
  HdqHost host{bench};
  Bq2016 chip{host};
};

/// What NAC gains in `time`, once the filter has opened and the rate is measured.
inline double nac_change(Pack& pack, double sense_mv, Duration time) {
  pack.run(std::copysign(20, sense_mv));
  pack.run(sense_mv);
  const double before = pack.probe("NAC");
  pack.bench.wait(time);
  return pack.probe("NAC") - before;
}

/// 0.025 mVh of this sense voltage moves NAC at all.
inline bool is_counted(Pack& pack, double sense_mv) {
  pack.run(0, 2min);
  pack.chip.write("NAC", 10);
  pack.run(sense_mv, std::chrono::seconds{std::lround(90 / std::abs(sense_mv))});
  return std::abs(pack.probe("NAC") - 10 * 256) > kPulseCounts;
}

}  // namespace bqemu::test
