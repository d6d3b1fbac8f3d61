#pragma once

// The documents fix neither the phase of the bq2016's VFC nor that of its measurements. So charge
// flows smoothly here, and one gauge runs for each extreme. The RTL has to lie between them.

#include <tuple>
#include <utility>
#include <vector>

#include "bq2016_front_end.hpp"
#include "bq2016_tables.hpp"
#include "reference.hpp"

namespace bqemu::reference {

/// Which way a gauge settles every doubt.
struct Leaning {
  bool high_nac, high_dcr, early;
  bool early_calibration;  ///< on its own, since less offset can make a charge valid later
};

/// All of a measurement but the current.
struct Measurement {
  int celsius = 0, sb = 0;
  double ts = 0;     ///< like `sb`, in millivolts
  double one_c = 0;  ///< in microvolts

  bool operator==(const Measurement&) const = default;
};

/// What the last measurement of the current may be, in microvolts.
struct MeasuredCurrent {
  double least = 0, most = 0;

  /// The same for the current as SB was sampled.
  double least_at_sample = 0, most_at_sample = 0;

  /// The highest that has flowed together with the present SB, in the step that is being run.
  double most_with_sb = 0;

  // Each tells whether that may be so, or without `may` whether it must be.
  bool above(double level, bool may) const { return (may ? most : least) > level; }
  bool below(double level, bool may) const { return (may ? least : most) < level; }
  bool between(double low, double high, bool may) const {
    return !below(low, !may) && !above(high, !may);
  }
};

/// The offset calibration and the filter threshold that follows from it.
class Bq2016Calibration {
 public:
  explicit Bq2016Calibration(bool early) : early_(early) {}

  void request();
  void command();
  void abandon();

  /// For time without activity.
  void run(double seconds, double offset);

  bool done() const { return done_; }
  bool replaces_finished_one() const { return left_ > 0 && ever_done_; }
  bool commanded() const { return commanded_ && left_ > 0; }
  double threshold() const { return done_ ? 100 : 300; }
  double trim() const { return trim_; }

 private:
  double about(int minutes) const {
    return 60 * minutes + (early_ ? -1 : 1) * allowance::kCalibrationSeconds;
  }

  bool early_, done_ = false, ever_done_ = false, commanded_ = false;
  double wait_ = 0, left_ = 0, trim_ = 0;
  double next_trim_ = 0;  ///< takes force when the calibration finishes
};

/// One bq2016, from its initialisation on.
class Bq2016Gauge {
 public:
  Bq2016Gauge(const ChipConfig& config, Leaning leaning, const Environment& inputs,
              MeasuredCurrent current);

  /// `sense` is without the offset.
  void run(const VfcStep& sense, MeasuredCurrent current);
  void apply(const Environment& inputs);
  void write(int address, std::uint8_t value);

  /// All but the pins' levels, the measurements and the flags that follow the current.
  std::uint8_t read(int address) const;
  const Bq2016Calibration& calibration() const { return calibration_; }

  /// The values that the bit may have.
  Allowed chgs() const {
    return Allowed{}.set(0, discharging_.may_be_last).set(1, charging_.may_be_last);
  }
  Allowed flags2() const;
  Allowed flags3() const;

  const Measurement& measured() const { return leaning_.early ? recent_.back() : recent_.front(); }
  bool measurement_due() const { return recent_.size() > 1; }

  /// Nothing but the current as SB is sampled keeps a low SB from emptying the pack.
  bool stalled() const;

  /// `led` is 1 to 5.
  Allowed led_level(int led) const;

  /// What the next change of an input may act on.
  auto decisions() const {
    return std::tuple{read(0x01), cpi_,  full_charges_,           charge_.under_way,
                      vq_,        fast_, calibration_.commanded()};
  }

 private:
  static constexpr double kNever = 1e9;

  struct Charge {
    bool under_way = false, set_vdq = false, counted_full = false;
    double counts = 0;  ///< less what self-discharge has undone
    double lowest_nac = 0, age = 0;
  };

  /// The pulses of charge or of discharge, and what they and the measurements mean for CHGS.
  struct Direction {
    PulseFlow lazy{false}, eager{true};
    bool may_be_last = false;
    double since_possible = kNever;
    double unopposed_pulses = 0;

    PulseFlow& flow(bool is_eager) { return is_eager ? eager : lazy; }
  };

  void take_measurement();
  void remember_nac(double seconds);
  void act_on_measurement(double seconds);
  void detect_trickle(double seconds);
  void run_vfc(const VfcStep& sense);
  void follow_direction(double seconds);
  double rated(double sense) const;
  double efficiency(bool charge, bool highest) const;
  void add_pulse_doubt();
  void follow_activity(double seconds);
  void follow_charge(double pulses);
  void count();
  void self_discharge(double seconds);
  void end_charge();
  void accept_charge();
  void reach_full(bool by_charge);
  void start_discharge_count();
  double shown_nac() const;
  Allowed led_level_at(int led, double sense, double at_sample) const;

  /// Whether so many measurements in a row fit into a time that is itself known to a step.
  static bool holds(double elapsed, int measurements, bool may) {
    const double tick = to_seconds(kTick), step = VfcStep::kLongest;
    return elapsed >= (measurements - 1) * (may ? 2 - tick : 2 + tick) + (may ? -step : step);
  }

  ChipConfig config_;
  Leaning leaning_;
  Bq2016Pack pack_;
  Environment inputs_;
  Bq2016Calibration calibration_;

  std::vector<Measurement> recent_;  ///< any of these may be the chip's last
  MeasuredCurrent current_;
  double since_change_ = 0, since_press_ = kNever;

  std::array<double, 2> earlier_nac_{};  ///< the first is at least a measurement old
  double since_remembered_ = 0;

  Direction charging_, discharging_{.may_be_last = true};
  bool charge_was_open_ = false;
  double without_charge_ = 0;
  double above_fcdt_ = 0, trickling_ = 0, below_fast_ = 0;
  bool fast_ = false;

  Charge charge_;
  double nac_ = 0, lmd_, dcr_ = 0, pfc_, self_discharged_ = 0;
  bool brp_ = true, ci_ = true, vdq_ = false, edv_ = false, vq_ = false;
  bool edv_due_ = false;  ///< EDV is set here, but the chip may not have measured it yet
  bool ever_charged_ = false;
  int cpi_ = 0, full_charges_ = 0;
  std::uint8_t octl_ = 1, cmdwd_ = 0;
};

}  // namespace bqemu::reference
