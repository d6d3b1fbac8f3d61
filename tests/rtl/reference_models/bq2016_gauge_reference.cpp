#include "bq2016_reference.hpp"

namespace bqemu::reference {
namespace {

constexpr double kMeasurementPeriod =
    std::chrono::duration<double>(allowance::kMeasurementAgeTicks * kTick).count();
/// Nothing older than this is in the last measurement.
constexpr double kMeasuredPast = 2 * kMeasurementPeriod + VfcStep::kLongest;
constexpr double kGrain = allowance::kSelfDischargeGrain;
constexpr int kEmptyMillivolts = 450;

double offset_of(const ChipConfig& config, const Environment& inputs) {
  return static_cast<double>(steps_of(inputs.offset.value_or(config.offset))) / 10;
}

std::uint8_t upper_byte(double counts) {
  return static_cast<std::uint8_t>(std::clamp(counts / 256, 0.0, 255.0));
}

}  // namespace

Bq2016Gauge::Bq2016Gauge(const ChipConfig& config, Leaning leaning, const Environment& inputs,
                         MeasuredCurrent current)
    : config_(config),
      leaning_(leaning),
      pack_(Bq2016Pack::at_level(config.vpfc)),
      inputs_(inputs),
      calibration_(leaning.early_calibration),
      lmd_(pack_.pfc),
      pfc_(pack_.pfc) {
  calibration_.request();
  take_measurement();
  run({}, current);
}

void Bq2016Gauge::apply(const Environment& inputs) {
  const Environment old = std::exchange(inputs_, inputs);
  if (old.disp && !inputs.disp) since_press_ = 0;
  if (inputs.supply != Supply::On) since_press_ = kNever;
  take_measurement();
}

void Bq2016Gauge::take_measurement() {
  Measurement next{.celsius = static_cast<int>(std::floor(inputs_.temperature.celsius())),
                   .sb = std::min(static_cast<int>(inputs_.sb.nanovolts / 1'000'000), 1250),
                   .one_c = pack_.one_c(lmd_)};
  if (config_.prog >= 4) {
    next.ts = 3300 / (1 + 10'000 / thermistor_ohms(inputs_.temperature.celsius()));
  } else if (inputs_.ts) {
    next.ts = std::min(static_cast<double>(inputs_.ts->nanovolts) / 1e6, 4095.0);
  }
  if (!recent_.empty() && next == recent_.back()) return;
  recent_.push_back(next);
  since_change_ = 0;
}

void Bq2016Gauge::run(const VfcStep& sense, MeasuredCurrent current) {
  const double seconds = sense.seconds;
  current_ = current;
  run_vfc(sense);
  follow_direction(seconds);
  follow_activity(seconds);
  count();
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
  if (current_.between(-threshold, threshold, leaning_.early_calibration)) {
    calibration_.run(seconds, offset_of(config_, inputs_));
  }

  // A low SB is ignored if either the mean or the current as SB is sampled is an overload.
  const auto is_low = [](const Measurement& each) { return each.sb < kEmptyMillivolts; };
  const auto empty = [&](bool may) {
    return (may ? is_low(now) : std::ranges::all_of(recent_, is_low)) &&
           current_.between(-pack_.overload, threshold, may) &&
           (may ? current_.most_with_sb : current_.least_at_sample) >= -pack_.overload;
  };
  if (!edv_ && empty(leaning_.early)) {
    edv_ = true;
    edv_due_ = leaning_.early;
    nac_ = 0;
    if (now.celsius < 0) vdq_ = false;
    end_charge();
  }
  edv_due_ &= !empty(false);
  detect_trickle(seconds);
}

bool Bq2016Gauge::stalled() const {
  return !edv_ && recent_.back().sb < kEmptyMillivolts && current_.most >= -pack_.overload &&
         std::max(current_.most_with_sb, current_.least_at_sample) < -pack_.overload;
}

void Bq2016Gauge::detect_trickle(double seconds) {
  if (config_.prog % 3 == 0) return;
  const bool may = leaning_.early, by_rate = config_.prog % 3 == 2;
  const double threshold = calibration_.threshold();
  const double fcdt = by_rate ? measured().one_c / 5 : 2000;
  const double most_trickle = by_rate ? measured().one_c / 8 : 2000;
  const bool trickles = current_.above(threshold, may) && !current_.above(most_trickle, !may);
  above_fcdt_ = current_.above(fcdt, may) ? above_fcdt_ + seconds : 0;
  trickling_ = trickles ? trickling_ + seconds : 0;
  below_fast_ = current_.above(most_trickle, may) ? 0 : below_fast_ + seconds;

  if (holds(above_fcdt_, 15, may)) fast_ = true;
  // Three minutes are 90 measurements, the last of which may still complete the trickle.
  if (holds(below_fast_, may ? 91 : 90, !may)) fast_ = false;
  if (current_.below(-threshold, !may) || discharging_.flow(!may).passed() > 0) fast_ = false;
  if (!fast_ || !holds(trickling_, 30, may)) return;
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

void Bq2016Gauge::run_vfc(const VfcStep& sense) {
  const double pulses_a_microvolt = sense.seconds / Bq2016Pack::kPulse;
  const double net =
      sense.net + (offset_of(config_, inputs_) - calibration_.trim()) * pulses_a_microvolt;
  const double window = Bq2016Pack::kPulse / calibration_.threshold();
  for (const bool eager : {false, true}) {
    const double doubt = (eager ? 1 : -1) * allowance::kTrimStepMicrovolts * pulses_a_microvolt;
    charging_.flow(eager).run({sense.seconds, doubt + net, sense.ripple}, window);
    discharging_.flow(eager).run({sense.seconds, doubt - net, sense.ripple}, window);
  }
}

/// CHGS shows the direction of the last counted pulse or measurement above the filter's threshold.
void Bq2016Gauge::follow_direction(double seconds) {
  const double threshold = calibration_.threshold();
  const auto note_possible = [&](Direction& own, Direction& other, bool measured) {
    own.since_possible += seconds;
    if (!measured && own.eager.passed() <= 0) return;
    own.may_be_last = true;
    own.since_possible = other.unopposed_pulses = 0;
  };
  const auto note_certain = [&](Direction& own, Direction& other, bool measured) {
    if (other.since_possible > 0) own.unopposed_pulses += own.lazy.passed();
    if (own.unopposed_pulses >= 1 || (measured && other.since_possible > kMeasuredPast)) {
      other.may_be_last = false;
    }
  };
  note_possible(charging_, discharging_, current_.above(threshold, true));
  note_possible(discharging_, charging_, current_.below(-threshold, true));
  note_certain(charging_, discharging_, current_.above(threshold, false));
  note_certain(discharging_, charging_, current_.below(-threshold, false));
}

/// One of the manual's judgement calls: a current within the filter's threshold has no rate.
double Bq2016Gauge::rated(double sense) const {
  return std::abs(sense) > calibration_.threshold() ? sense : 0;
}

double Bq2016Gauge::efficiency(bool charge, bool highest) const {
  const double sense = rated(highest ? current_.most : current_.least);
  double found = highest ? 0 : 1;
  for (const Measurement& one : recent_) {
    const double value = charge ? pack_.charge_efficiency(
                                      Bq2016Pack::charge_rate(sense, one.one_c) == 3, one.celsius)
                                : Bq2016Pack::discharge_efficiency(
                                      Bq2016Pack::discharge_rate(sense, one.one_c), one.celsius);
    found = highest ? std::max(found, value) : std::min(found, value);
  }
  return found;
}

void Bq2016Gauge::add_pulse_doubt() {
  for (Direction* direction : {&charging_, &discharging_}) {
    for (const bool eager : {false, true}) direction->flow(eager).add_doubt();
  }
}

void Bq2016Gauge::follow_activity(double seconds) {
  if (!charge_.under_way || shown_nac() < charge_.lowest_nac) charge_.lowest_nac = shown_nac();

  // A charge may lapse as soon as no pulse need have come. It must within a window of no headway.
  const bool was_open = std::exchange(charge_was_open_, charging_.lazy.open());
  without_charge_ = charging_.eager.open() ? 0 : without_charge_ + seconds;
  const double window = Bq2016Pack::kPulse / calibration_.threshold();
  if (without_charge_ > (leaning_.early ? 0 : window)) {
    end_charge();
  } else if (leaning_.early && was_open && !charge_was_open_) {
    end_charge();
    charge_.counts = allowance::kPulsesAhead * pack_.counts_a_pulse;  // of one that follows at once
  }

  // A measured discharge ends a charge as a counted one does, unless the charge is the newer.
  if (charge_.under_way) charge_.age += seconds;
  const bool measured_discharge =
      current_.below(-calibration_.threshold(), leaning_.early) &&
      (leaning_.early ? charge_.age : charging_.since_possible) > kMeasuredPast;
  if (measured_discharge || discharging_.flow(leaning_.early).passed() > 0) end_charge();
  if (const double pulses = charging_.flow(leaning_.early).passed(); pulses > 0)
    follow_charge(pulses);
}

void Bq2016Gauge::follow_charge(double pulses) {
  charge_.under_way = true;
  charge_.counts += pulses * pack_.counts_a_pulse * efficiency(true, leaning_.early);
  // Making up for self-discharge is no step, so a pack that is nearly full has no room for two.
  if (vq_ || upper_byte(lmd_) - upper_byte(charge_.lowest_nac) < 2) return;
  // Two steps of the register are one to two whole steps of charge.
  if (charge_.counts >= (leaning_.early ? 256 : 512 + pack_.counts_a_pulse)) accept_charge();
}

void Bq2016Gauge::count() {
  const auto counts = [&](Direction& direction, bool eager) {
    return direction.flow(eager).passed() * pack_.counts_a_pulse;
  };
  const bool high = leaning_.high_nac;
  if (const double out = counts(discharging_, !high); out > 0) {
    nac_ = std::max(nac_ - out / efficiency(false, high), 0.0);
  }
  if (const double in = counts(charging_, high); in > 0) {
    nac_ += in * efficiency(true, high);
    if (nac_ >= lmd_) reach_full(true);
  }
  // The chip may be late with EDV and yet early with the charge that copies DCR to LMD.
  if (edv_ && !(edv_due_ && leaning_.high_dcr)) return;
  if (const double out = counts(discharging_, leaning_.high_dcr); out > 0) {
    dcr_ = std::min(dcr_ + out / efficiency(false, !leaning_.high_dcr), 65'535.0);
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
      if (!leaning_.early) {  // a write is no step of the charge's, and may leave it no room
        charge_.counts = 0;
        charge_.lowest_nac = shown_nac();
      }
      earlier_nac_.fill(shown_nac());
      add_pulse_doubt();
      return take_measurement();
    case 0x0A: octl_ = value & 0x3F; break;
    case 0x0B: full_charges_ = 16 * value; break;
    case 0x0C:
      cmdwd_ = value;
      if (value == 0x60) calibration_.abandon();
      if (value == 0x68) calibration_.command();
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
      return brp_ << 6 | (now.sb > 1000) << 5 | ci_ << 4 | vdq_ << 3 | edv_ << 1 |
             calibration_.done();
    case 0x03: return upper_byte(shown_nac());
    case 0x05: return upper_byte(lmd_);
    case 0x09: return cpi_;
    case 0x0A: return octl_;
    case 0x0B: return full_charges_ / 16;
    case 0x0C: return cmdwd_;
    case 0x0F: return upper_byte(pfc_);
    case 0x18: return upper_byte(dcr_ + (leaning_.high_dcr ? kGrain : -kGrain));
    default: return 0;
  }
}

Allowed Bq2016Gauge::flags2() const {
  Allowed allowed;
  const int last = Bq2016Pack::discharge_rate(rated(current_.least), measured().one_c);
  for (int rate = Bq2016Pack::discharge_rate(rated(current_.most), measured().one_c); rate <= last;
       ++rate) {
    for (const bool may : {false, true})
      allowed.set(rate << 4 | current_.below(-pack_.overload, may));
  }
  return allowed;
}

Allowed Bq2016Gauge::flags3() const {
  Allowed allowed;
  const int last = Bq2016Pack::charge_rate(rated(current_.most), measured().one_c);
  for (int rate = Bq2016Pack::charge_rate(rated(current_.least), measured().one_c); rate <= last;
       rate = 2 * rate + 1) {
    allowed.set(vq_ << 3 | rate << 1);
  }
  return allowed;
}

Allowed Bq2016Gauge::led_level(int led) const {
  Allowed allowed;
  // One level from each range that the display tells apart.
  for (const double sense : {-1e6, -1e4, -1e3, 0.0, 1e3, 1e4}) {
    for (const double at_sample : {current_.least_at_sample, current_.most_at_sample})
      allowed |= led_level_at(led, std::clamp(sense, current_.least, current_.most), at_sample);
  }
  return allowed;
}

Allowed Bq2016Gauge::led_level_at(int led, double sense, double at_sample) const {
  const Measurement& now = measured();
  const double shown_for = 4 + (leaning_.early ? -1 : 1) * allowance::kDisplaySeconds;
  if (calibration_.commanded() && std::abs(sense) <= calibration_.threshold()) return only(1);
  if (!(octl_ & 1)) return only(!(octl_ >> led & 1));
  if (std::abs(sense) <= 2000 && since_press_ > shown_for) return only(1);
  const double nac = leaning_.early ? shown_nac() : earlier_nac_.front();
  const double share = nac * pack_.displayed(now.celsius) / lmd_;
  const bool overloaded = -std::min(sense, at_sample) > pack_.overload;
  const bool blinks = share < 0.06 || (now.sb <= kEmptyMillivolts && !overloaded);
  if (blinks) return led == 1 ? only(0) | only(1) : only(1);
  return only(share < 0.2 * (led - 1));
}

}  // namespace bqemu::reference
