#include "bq2016_reference.hpp"

namespace bqemu::reference {
namespace {

constexpr double kMeasurementPeriod = 2.01;  // 2 s, and a tick for rounding
constexpr double kTrimStepMicrovolts = 0.8;
/// The documents do not say in what portions self-discharge comes. A register's step is 256.
constexpr double kGrain = 2;
constexpr int kEmptyMillivolts = 450;

double microvolts_of(Voltage voltage) {
  return std::clamp(static_cast<double>(steps_of(voltage)) / 10, -250e3, 250e3);
}

std::uint8_t upper_byte(double counts) {
  return static_cast<std::uint8_t>(std::clamp(counts / 256, 0.0, 255.0));
}

}  // namespace

void Bq2016Calibration::request() {
  // The manual does not say whether a request starts a running calibration afresh.
  if (left_ > 0 && (early_ || commanded_)) return;
  wait_ = about(17);
  left_ = about(34);
  commanded_ = false;
}

void Bq2016Calibration::command() {
  wait_ = 0;
  left_ = about(34);
  commanded_ = true;
  done_ = false;
}

void Bq2016Calibration::run(double seconds, double offset) {
  if (left_ <= 0) return;
  if (wait_ > 0) {
    wait_ -= seconds;
    return;
  }
  const double most = kTrimStepMicrovolts * seconds / 2;
  trim_ += std::clamp(offset - trim_, -most, most);
  left_ -= seconds;
  done_ |= left_ <= 0;
}

Bq2016Gauge::Bq2016Gauge(const ChipConfig& config, Leaning leaning, const Environment& inputs)
    : config_(config),
      leaning_(leaning),
      pack_(Bq2016Pack::at_level(config.vpfc)),
      inputs_(inputs),
      calibration_(leaning.early_calibration),
      lmd_(pack_.pfc),
      pfc_(pack_.pfc) {
  calibration_.request();
  take_measurement();
  run(0);
}

void Bq2016Gauge::apply(const Environment& inputs) {
  const Environment old = std::exchange(inputs_, inputs);
  if (old.disp && !inputs.disp) since_press_ = 0;
  if (inputs.supply != Supply::On) since_press_ = kNever;
  take_measurement();
}

void Bq2016Gauge::take_measurement() {
  Measurement next{.sense = microvolts_of(inputs_.sense),
                   .celsius = static_cast<int>(std::floor(inputs_.temperature.celsius())),
                   .sb = std::min(static_cast<int>(inputs_.sb.nanovolts / 1'000'000), 1250)};
  if (config_.prog >= 4) {
    next.ts = 3300 / (1 + 10'000 / thermistor_ohms(inputs_.temperature.celsius()));
  } else if (inputs_.ts) {
    next.ts = std::min(static_cast<double>(inputs_.ts->nanovolts) / 1e6, 4095.0);
  }
  const double one_c = pack_.one_c(lmd_);
  for (const int rate : {1, 3, 6, 9, 12}) next.discharge_rate += -next.sense > rate * one_c;
  next.charge_rate = 5 * next.sense > one_c ? 3 : 8 * next.sense > one_c;
  if (!recent_.empty() && next == recent_.back()) return;
  recent_.push_back(next);
  since_change_ = 0;
}

void Bq2016Gauge::run(double seconds) {
  follow_activity(seconds);
  count(seconds);
  self_discharge(seconds);
  act_on_measurement(seconds);
  remember_nac(seconds);
  since_press_ += seconds;
  since_change_ += seconds;
  if (measurement_due() && since_change_ > kMeasurementPeriod) recent_ = {recent_.back()};
}

/// The documents do not say how often the display is renewed. It may wait for a measurement.
void Bq2016Gauge::remember_nac(double seconds) {
  since_remembered_ += seconds;
  if (since_remembered_ < kMeasurementPeriod) return;
  since_remembered_ = 0;
  earlier_nac_ = {earlier_nac_.back(), shown_nac()};
}

void Bq2016Gauge::act_on_measurement(double seconds) {
  const Measurement& now = measured();
  const double threshold = calibration_.threshold();
  const bool is_idle = std::abs(now.sense) <= threshold;
  if (!is_idle) chgs_ = now.sense > 0;

  // Each burst of activity may cost the calibration a measurement more or less.
  const auto idle = [&](const Measurement& one) { return std::abs(one.sense) <= threshold; };
  if (leaning_.early_calibration ? std::ranges::any_of(recent_, idle)
                                 : std::ranges::all_of(recent_, idle)) {
    calibration_.run(seconds, microvolts_of(config_.offset));
  }

  if (!edv_ && now.sb < kEmptyMillivolts && now.sense <= threshold &&
      -now.sense <= pack_.overload) {
    edv_ = true;
    edv_due_ = leaning_.early;
    nac_ = 0;
    if (now.celsius < 0) vdq_ = false;
    end_charge();
  }
  edv_due_ &= measurement_due();
  detect_trickle(seconds);
}

void Bq2016Gauge::detect_trickle(double seconds) {
  if (config_.prog % 3 == 0) return;
  const Measurement& now = measured();
  const bool by_rate = config_.prog % 3 == 2;
  const bool above_fcdt = by_rate ? now.charge_rate == 3 : now.sense > 2000;
  const bool above_trickle = by_rate ? now.charge_rate != 0 : now.sense > 2000;
  const bool trickles = !above_trickle && now.sense > calibration_.threshold();
  above_fcdt_ = above_fcdt ? above_fcdt_ + seconds : 0;
  trickling_ = trickles ? trickling_ + seconds : 0;
  below_fast_ = above_trickle ? 0 : below_fast_ + seconds;

  if (past(above_fcdt_, 28, 30.1)) fast_ = true;
  if (past(below_fast_, 176, 183) || now.sense < -calibration_.threshold()) fast_ = false;
  if (!fast_ || !past(trickling_, 58, 60.1)) return;
  fast_ = false;
  calibration_.request();
  if (nac_ <= 0.8 * lmd_) return;
  if (nac_ < 0.85 * lmd_) {
    nac_ = 0.85 * lmd_;
    // The jump is no step of the charge's, and replaces the part of one that it had made.
    charge_.counts = leaning_.early ? std::max(charge_.counts, std::fmod(nac_, 256))
                                    : 256 * std::floor(charge_.counts / 256);
  }
  add_pulse_doubt();
  start_discharge_count();
  charge_.set_vdq = true;
}

double Bq2016Gauge::unfiltered() const {
  return microvolts_of(inputs_.sense) + microvolts_of(config_.offset) - calibration_.trim();
}

/// The VFC's input in microvolts, or 0 if the filter rejects it.
double Bq2016Gauge::vfc(bool eager) const {
  const double input = unfiltered();
  const double size = std::abs(input) + (eager ? kTrimStepMicrovolts : -kTrimStepMicrovolts);
  return size < calibration_.threshold() ? 0 : std::copysign(size, input);
}

double Bq2016Gauge::efficiency(bool charge, bool highest) const {
  double found = highest ? 0 : 1;
  for (const Measurement& one : recent_) {
    const double value = charge ? pack_.charge_efficiency(one.charge_rate == 3, one.celsius)
                                : Bq2016Pack::discharge_efficiency(one.discharge_rate, one.celsius);
    found = highest ? std::max(found, value) : std::min(found, value);
  }
  return found;
}

void Bq2016Gauge::add_pulse_doubt() {
  into_nac_.add_doubt(leaning_.high_nac == (direction_ == Direction::Charge));
  into_dcr_.add_doubt(leaning_.high_dcr);
}

void Bq2016Gauge::follow_activity(double seconds) {
  if (!charge_.under_way || shown_nac() < charge_.lowest_nac) charge_.lowest_nac = shown_nac();
  const double against = (pulsed_charge_ ? -unfiltered() : unfiltered()) + kTrimStepMicrovolts;
  reversed_ += std::max(against, 0.0) * seconds / Bq2016Pack::kPulse;

  const double input = vfc(true);
  const Direction direction = input > 0   ? Direction::Charge
                              : input < 0 ? Direction::Discharge
                                          : Direction::Rest;
  if (std::exchange(direction_, direction) != direction) {
    add_pulse_doubt();
    into_flags_.add_doubt(leaning_.early);
  }
  charge_.lapses_in -= seconds;
  if (charge_.lapses_in <= 2 * kStep) {
    end_charge();
    into_flags_.add_doubt(true);
  }
  const double window = Bq2016Pack::kPulse / calibration_.threshold();
  if (direction == Direction::Rest) {
    // The last pulse came up to a period before the rest, or up to a window into it.
    at_rest_ += seconds;
    if (past(at_rest_, window - last_pulse_period_, 2 * window)) end_charge();
    return;
  }
  // The first pulse after a pause may take a period more, and come too late to keep the charge.
  const double period = Bq2016Pack::kPulse / std::abs(input);
  if (leaning_.early && charge_.under_way && at_rest_ > 0 && at_rest_ + period > window - kStep) {
    charge_.lapses_in = window - last_pulse_period_ - at_rest_;
  }
  at_rest_ = 0;
  last_pulse_period_ = period;
  const double pulses =
      into_flags_.pass(std::abs(vfc(leaning_.early)) * seconds / Bq2016Pack::kPulse);
  if (pulses <= 0) return;
  const bool charge = direction == Direction::Charge;
  // Only the second pulse of a new direction turns CHGS, and it is a whole pulse behind the first.
  if (charge == pulsed_charge_ || reversed_ >= 1) {
    chgs_ = pulsed_charge_ = charge;
    reversed_ = 0;
  }
  if (charge) return follow_charge(pulses);
  if (chgs_) return;
  fast_ = false;
  end_charge();
}

void Bq2016Gauge::follow_charge(double pulses) {
  charge_.under_way = true;
  charge_.counts += pulses * pack_.counts_a_pulse * efficiency(true, leaning_.early);
  // Making up for self-discharge is no step, so a pack that is nearly full has no room for two.
  if (vq_ || upper_byte(lmd_) - upper_byte(charge_.lowest_nac) < 2) return;
  // Two steps of the register are one to two whole steps of charge.
  if (charge_.counts >= (leaning_.early ? 256 : 512 + pack_.counts_a_pulse)) accept_charge();
}

void Bq2016Gauge::count(double seconds) {
  const auto counts_from = [&](PulseFlow& flow, bool eager) {
    return flow.pass(std::abs(vfc(eager)) * seconds / Bq2016Pack::kPulse) * pack_.counts_a_pulse;
  };
  const bool high = leaning_.high_nac;
  if (direction_ == Direction::Charge) {
    const double counts = counts_from(into_nac_, high) * efficiency(true, high);
    nac_ += counts;
    if (counts > 0 && nac_ >= lmd_) reach_full(true);
  } else if (direction_ == Direction::Discharge) {
    nac_ = std::max(nac_ - counts_from(into_nac_, !high) / efficiency(false, high), 0.0);
    const double counts = counts_from(into_dcr_, leaning_.high_dcr);
    // The chip may be late with EDV and yet early with the charge that copies DCR to LMD.
    if (edv_ && !(edv_due_ && leaning_.high_dcr)) return;
    dcr_ = std::min(dcr_ + counts / efficiency(false, !leaning_.high_dcr), 65'535.0);
  }
}

void Bq2016Gauge::self_discharge(double seconds) {
  const double lost = nac_ * pack_.self_discharge(measured().celsius) * seconds;
  nac_ -= lost;
  charge_.counts = std::max(charge_.counts - lost, 0.0);
  if (edv_) return;
  dcr_ += lost;
  self_discharged_ += lost;
  if (self_discharged_ + (leaning_.early ? kGrain : -kGrain) > pfc_ / 10) vdq_ = false;
}

void Bq2016Gauge::end_charge() {
  charge_ = {};
  vq_ = false;
}

void Bq2016Gauge::accept_charge() {
  vq_ = true;
  cpi_ = std::min(cpi_ + 1, 255);
  if (edv_ && vdq_) {
    lmd_ = std::min(std::max(dcr_, 0.75 * lmd_) + (leaning_.high_dcr ? kGrain : -kGrain), 65'535.0);
    nac_ = std::min(nac_, lmd_);
    cpi_ = 0;
    ci_ = false;
    take_measurement();
  }
  ci_ |= cpi_ > 64;
  brp_ &= !edv_;
  vdq_ &= charge_.set_vdq;
  edv_ = false;
  if (!std::exchange(ever_charged_, true)) calibration_.request();
}

void Bq2016Gauge::reach_full(bool by_charge) {
  nac_ = lmd_;
  calibration_.request();
  start_discharge_count();
  brp_ &= !vq_;
  // The manual does not say whether a charge gets the credit when a write fills the pack.
  if (!by_charge && !(leaning_.early && charge_.under_way)) return;
  charge_.set_vdq = true;
  if (vq_ && !std::exchange(charge_.counted_full, true)) {
    full_charges_ = std::min(full_charges_ + 1, 255 * 16);
  }
}

void Bq2016Gauge::start_discharge_count() {
  if (edv_) return;
  vdq_ = true;
  dcr_ = self_discharged_ = 0;
}

void Bq2016Gauge::write(int address, std::uint8_t value) {
  switch (address) {
    case 0x03:
    case 0x05:
      (address == 0x03 ? nac_ : lmd_) = 256 * value;
      if (nac_ >= lmd_) reach_full(false);
      if (!leaning_.early) charge_.counts = 0;
      earlier_nac_.fill(shown_nac());
      add_pulse_doubt();
      return take_measurement();
    case 0x0A: octl_ = value & 0x3F; break;
    case 0x0B: full_charges_ = 16 * value; break;
    case 0x0C:
      cmdwd_ = value;
      if (value == 0x60) calibration_.abandon();
      if (value == 0x68) calibration_.command();
      if (value == 0x78) *this = Bq2016Gauge(config_, leaning_, inputs_);
      break;
    case 0x0F: pfc_ = 256 * value; break;
    default: break;
  }
}

double Bq2016Gauge::shown_nac() const {
  return std::clamp(nac_ + (leaning_.high_nac ? kGrain : -kGrain), 0.0, lmd_);
}

std::uint8_t Bq2016Gauge::read(int address) const {
  const Measurement& now = measured();
  switch (address) {
    case 0x01:
      return chgs_ << 7 | brp_ << 6 | (now.sb > 1000) << 5 | ci_ << 4 | vdq_ << 3 | edv_ << 1 |
             calibration_.done();
    case 0x03: return upper_byte(shown_nac());
    case 0x05: return upper_byte(lmd_);
    case 0x06: return now.discharge_rate << 4 | (-now.sense > pack_.overload);
    case 0x09: return cpi_;
    case 0x0A: return octl_;
    case 0x0B: return full_charges_ / 16;
    case 0x0C: return cmdwd_;
    case 0x0F: return upper_byte(pfc_);
    case 0x18: return upper_byte(dcr_ + (leaning_.high_dcr ? kGrain : -kGrain));
    case 0x4C: return vq_ << 3 | now.charge_rate << 1;
    default: return 0;
  }
}

Allowed Bq2016Gauge::led_level(int led) const {
  const Measurement& now = measured();
  if (calibration_.commanded() && std::abs(now.sense) <= calibration_.threshold()) return only(1);
  if (!(octl_ & 1)) return only(!(octl_ >> led & 1));
  if (std::abs(now.sense) <= 2000 && since_press_ > (leaning_.early ? 3.95 : 4.05)) return only(1);
  const double nac = leaning_.early ? shown_nac() : earlier_nac_.front();
  const double share = nac * pack_.displayed(now.celsius) / lmd_;
  const bool blinks = share < 0.06 || (now.sb <= kEmptyMillivolts && -now.sense <= pack_.overload);
  if (blinks) return led == 1 ? only(0) | only(1) : only(1);
  return only(share < 0.2 * (led - 1));
}

}  // namespace bqemu::reference
