#pragma once

// The documents fix neither the phase of the bq2016's VFC nor that of its measurements. So charge
// flows smoothly here, and one gauge runs for each extreme. The RTL has to lie between them.

#include <tuple>
#include <utility>
#include <vector>

#include "bq2016_tables.hpp"
#include "reference.hpp"

namespace bqemu::reference {

/// Which way a gauge settles every doubt.
struct Leaning {
  bool high_nac, high_dcr, early;
  bool early_calibration;  ///< on its own, since less offset can make a charge valid later
};

struct Measurement {
  double sense = 0;  ///< in microvolts
  int celsius = 0, sb = 0;
  double ts = 0;  ///< like `sb`, in millivolts
  int discharge_rate = 0, charge_rate = 0;

  bool operator==(const Measurement&) const = default;
};

/// VFC pulses on their way to one count. An eager flow is ahead of the true pulses, another behind.
class PulseFlow {
 public:
  void add_doubt(bool eager) { lead_ = eager ? kMostAhead : -kMostBehind; }
  double pass(double pulses) {
    lead_ += pulses;
    return lead_ > 0 ? std::exchange(lead_, 0) : 0;
  }

 private:
  // One pulse for the VFC's phase and one that the filter holds back. One more may come just after
  // the current has fallen below the filter's threshold.
  static constexpr double kMostBehind = 2, kMostAhead = 3;

  double lead_ = 0;
};

/// The offset calibration and the filter threshold that follows from it.
class Bq2016Calibration {
 public:
  explicit Bq2016Calibration(bool early) : early_(early) {}

  void request();
  void command();
  void abandon() { left_ = 0; }

  /// For time without activity.
  void run(double seconds, double offset);

  bool done() const { return done_; }
  bool commanded() const { return commanded_ && left_ > 0; }
  double threshold() const { return done_ ? 100 : 300; }
  double trim() const { return trim_; }

 private:
  /// The manual gives whole minutes.
  double about(int minutes) const { return 60 * minutes + (early_ ? -30 : 30); }

  bool early_, done_ = false, commanded_ = false;
  double wait_ = 0, left_ = 0, trim_ = 0;
};

/// One bq2016, from its initialisation on.
class Bq2016Gauge {
 public:
  /// The longest that run() may be given.
  static constexpr double kStep = 0.25;

  Bq2016Gauge(const ChipConfig& config, Leaning leaning, const Environment& inputs);

  void run(double seconds);
  void apply(const Environment& inputs);
  void write(int address, std::uint8_t value);

  /// All but the pins' levels and the measurements.
  std::uint8_t read(int address) const;
  const Measurement& measured() const { return leaning_.early ? recent_.back() : recent_.front(); }
  bool measurement_due() const { return recent_.size() > 1; }

  /// `led` is 1 to 5.
  Allowed led_level(int led) const;

  /// What the next change of an input may act on.
  auto decisions() const {
    return std::tuple{read(0x01) & 0x7F,       cpi_, full_charges_, charge_.under_way, vq_, fast_,
                      calibration_.commanded()};
  }

 private:
  static constexpr double kNever = 1e9;

  struct Charge {
    bool under_way = false, set_vdq = false, counted_full = false;
    double counts = 0;  ///< less what self-discharge has undone
    double lowest_nac = 0, lapses_in = kNever;
  };
  enum class Direction { Rest, Charge, Discharge };

  void take_measurement();
  void remember_nac(double seconds);
  void act_on_measurement(double seconds);
  void detect_trickle(double seconds);
  double unfiltered() const;
  double vfc(bool eager) const;
  double efficiency(bool charge, bool highest) const;
  void add_pulse_doubt();
  void follow_activity(double seconds);
  void follow_charge(double pulses);
  void count(double seconds);
  void self_discharge(double seconds);
  void end_charge();
  void accept_charge();
  void reach_full(bool by_charge);
  void start_discharge_count();
  double shown_nac() const;

  /// Whether a time that is known to lie between two bounds is over.
  bool past(double elapsed, double least, double most) const {
    return elapsed >= (leaning_.early ? least - 2 * kStep : most + kStep);
  }

  ChipConfig config_;
  Leaning leaning_;
  Bq2016Pack pack_;
  Environment inputs_;
  Bq2016Calibration calibration_;

  std::vector<Measurement> recent_;  ///< any of these may be the chip's last
  double since_change_ = 0, since_press_ = kNever;

  std::array<double, 2> earlier_nac_{};  ///< the first is at least a measurement old
  double since_remembered_ = 0;

  Direction direction_ = Direction::Rest;
  PulseFlow into_nac_, into_dcr_, into_flags_;
  bool pulsed_charge_ = false;  ///< the direction that the pulses last gave CHGS
  double reversed_ = 0;         ///< pulses the other way since then, the offset's included
  double at_rest_ = 0, last_pulse_period_ = 0;
  double above_fcdt_ = 0, trickling_ = 0, below_fast_ = 0;
  bool fast_ = false;

  Charge charge_;
  double nac_ = 0, lmd_, dcr_ = 0, pfc_, self_discharged_ = 0;
  bool chgs_ = false, brp_ = true, ci_ = true, vdq_ = false, edv_ = false, vq_ = false;
  bool edv_due_ = false;  ///< EDV is set here, but the chip may not have measured it yet
  bool ever_charged_ = false;
  int cpi_ = 0, full_charges_ = 0;
  std::uint8_t octl_ = 1, cmdwd_ = 0;
};

}  // namespace bqemu::reference
