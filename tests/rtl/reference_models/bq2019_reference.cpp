// The bq2019, exact to the gauge tick.

#include <array>
#include <utility>
#include <vector>

#include "counters.hpp"

namespace bqemu::reference {
namespace {

/// One way to read the points that the manual leaves open.
struct Bq2019Reading {
  std::int64_t rounding;     ///< the area that is added before a tick's mean is cut to steps
  bool time_out_sees_sense;  ///< CHGOFF then is the sign of all that the VFC took in, not of the
                             ///< offset alone
};

/// Everything that a loss of power takes away.
struct Bq2019Volatile {
  enum class Calibration { Idle, AwaitsQuiet, AwaitsFirst, AwaitsSecond };

  Counters counters{0};
  std::array<std::uint8_t, Flash::kPage> ram{};
  std::uint8_t clr = 0x60, mode = 0x0E, fpd = 0, fpa = 0;
  std::int64_t integrator = 0;  ///< less than a count either way

  bool compen = false, calibrated = false, chgoff = false;
  std::int64_t offct = 0, since_compensation = 0;
  Calibration calibration = Calibration::Idle;
  bool first_was_charge = false;
  std::int64_t calibration_ticks = 0, calibration_charge = 0;

  bool wants_sleep = false, asleep = false;
  std::int64_t quiet_ticks = 0;
};

class Bq2019Part : Bq2019Volatile {
 public:
  Bq2019Part(const ChipConfig& config, Bq2019Reading reading)
      : config_(config), reading_(reading), remainder_(reading.rounding) {
    power_on();
  }

  void run(TickRun run) {
    const auto mean = divide_down(remainder_ + run.area, kStepArea);
    remainder_ += run.area - mean * kStepArea;
    if (std::exchange(mean_, mean) != mean) ++changes_;
    roundings_ = {divide_down(run.area, kStepArea), divide_up(run.area, kStepArea)};
    while (run.ticks > 0 && inputs_.supply == Supply::On) {
      const auto span = run.ticks == 1 ? 1 : std::min(run.ticks, ticks_to_next_event());
      count(span);
      run.ticks -= span;
    }
  }

  void advance_to(Duration time) { now_ = time; }
  const Reached& reached() const { return reached_; }

  void apply(const Environment& inputs) {
    const Environment old = std::exchange(inputs_, inputs);
    if (old.temperature != inputs.temperature) counters.set_temperature(inputs.temperature);
    if (old.supply == inputs.supply) return;
    if (inputs.supply == Supply::On) return power_on();
    if (now_ < offset_erased_at_) throw Undecided("power went while the offset was being erased");
    flash_.lose_power(now_);
  }

  void edge() { wants_sleep = asleep = false; }
  bool pin(std::string_view name) const { return name == "STAT" ? clr & 0x20 : mode & 0x40; }

  Allowed read(int address) const {
    if (address < 0x20) return only(ram[address]);
    if (address < 0x60) return only(flash_[address]);
    if (address >= 0x65 && address <= 0x6E) return counters.read(address - 0x65);
    if (address >= 0x78) return only(config_.id[address - 0x78]);
    const auto kelvins = inputs_.temperature.millikelvin / 1000;
    switch (address) {
      case 0x60: return only(kelvins);
      case 0x61: return only(kelvins >> 8);
      case 0x63: return only(clr);
      case 0x64: return counters.with_slow_flags(mode);
      case 0x6F: return only(fpd);
      case 0x70: return only(fpa);
      case 0x75: return only(offct);
      case 0x76: return only(offct >> 8);
      case 0x77:
        return only(compen << 7 | (calibration != Calibration::Idle) << 6 | !calibrated << 5 |
                    chgoff << 4 | offct >> 16);
      default: return only(0);
    }
  }

  void write(int address, std::uint8_t value) {
    if (address < 0x20) ram[address] = value;
    switch (address) {
      case 0x62: command(value); break;
      case 0x63:
        clr = value & 0x60;
        counters.clear(value);
        break;
      case 0x64: mode = value & 0xCE; break;
      case 0x6F: fpd = value; break;
      case 0x70: fpa = value; break;
      case 0x75: set_period((offct & 0xFFF00) | value); break;
      case 0x76: set_period((offct & 0xF00FF) | value << 8); break;
      case 0x77:
        set_period((offct & 0x0FFFF) | (value & 0x0F) << 16);
        compen = value & 0x80;
        chgoff = value & 0x10;
        if (value & 0x40) {
          request_calibration();
        } else {
          calibration = Calibration::Idle;
        }
        break;
      default: break;
    }
    act_on_quiet();
  }

 private:
  static constexpr std::int64_t kTimeOut = 1 << 17, kAssumedPeriod = 0x40000;
  static constexpr std::int64_t kManyChanges = 10;

  void power_on() {
    static_cast<Bq2019Volatile&>(*this) = {};
    counters.set_temperature(inputs_.temperature);
    command(0x48);
    offct = (flash_[0x77] & 0x0F) << 16 | flash_[0x76] << 8 | flash_[0x75];
    calibrated = !(flash_[0x77] & 0x20);
    chgoff = flash_[0x77] & 0x10;
  }

  void command(std::uint8_t code) {
    switch (code) {
      case 0x0F:
        if (fpa < 0x60 || (fpa >= 0x75 && fpa <= 0x77)) flash_[fpa] &= fpd;
        break;
      case 0x40:
      case 0x41:
      case 0x42: flash_.erase_page((code - 0x40) * Flash::kPage, now_); break;
      case 0x43:
        flash_[0x75] = flash_[0x76] = flash_[0x77] = 0xFF;
        offset_erased_at_ = now_ + 1520us;
        break;
      case 0x45:
        flash_.begin_page(0, now_);
        for (int byte = 0; byte < Flash::kPage; ++byte) flash_[byte] &= ram[byte];
        break;
      case 0x48:
        for (int byte = 0; byte < Flash::kPage; ++byte) ram[byte] = flash_[byte];
        break;
      case 0xF7: request_calibration(); [[fallthrough]];
      case 0xF6:
        if (calibration == Calibration::Idle) quiet_ticks = 0;
        wants_sleep = true;
        if (!measuring()) changes_ = 0;
        break;
      default: break;
    }
  }

  void set_period(std::int64_t ticks) {
    offct = ticks;
    since_compensation = 0;
  }

  void request_calibration() {
    if (calibration != Calibration::Idle) return;
    calibration = Calibration::AwaitsQuiet;
    calibrated = false;
    quiet_ticks = 0;
  }

  bool measuring() const { return calibration >= Calibration::AwaitsFirst; }
  bool awaits_quiet() const {
    return calibration == Calibration::AwaitsQuiet || (wants_sleep && !measuring());
  }
  std::int64_t quiet_needed() const { return std::int64_t{320} * (mode >> 1 & 7); }

  std::int64_t sense() const { return asleep || (mode & 0x80) ? 0 : mean_; }
  std::int64_t offset() const { return steps_of(inputs_.offset.value_or(config_.offset)); }
  std::int64_t vfc_input() const { return asleep ? 0 : sense() + offset(); }

  std::int64_t ticks_to_next_event() const {
    if (!measuring() && !awaits_quiet()) return INT64_MAX;
    const auto limit = measuring() ? kTimeOut - calibration_ticks : quiet_needed() - quiet_ticks;
    const auto input = vfc_input();
    if (input == 0) return limit;
    const auto to_go = Counters::kCharge - (input > 0 ? integrator : -integrator);
    return std::min(limit, divide_up(to_go, std::abs(input)));
  }

  /// Only the last of these ticks may bring an event.
  void count(std::int64_t ticks) {
    counters.self_discharge(ticks);
    if (asleep && (mode & 0x80)) drop_opposing_fraction();
    if (asleep) return;
    if (!(mode & 0x80)) {
      // Within a step of zero, the sign depends on how the mean is rounded.
      counters.ctc.add({ticks * (roundings_.least > 0), ticks * (roundings_.most > 0)});
      counters.dtc.add({ticks * (roundings_.most < 0), ticks * (roundings_.least < 0)});
    }

    integrator += vfc_input() * ticks;
    const auto pulses = std::abs(integrator / Counters::kCharge);
    const bool charge = integrator > 0;
    integrator %= Counters::kCharge;
    (charge ? counters.ccr : counters.dcr).add_counts(pulses);

    if (compen && calibrated && offct != 0) {
      since_compensation += ticks;
      (chgoff ? counters.dcr : counters.ccr).add_counts(since_compensation / offct);
      since_compensation %= offct;
    }

    quiet_ticks = pulses > 0 ? 0 : quiet_ticks + ticks;
    if (measuring()) measure(ticks, pulses > 0, charge);
    act_on_quiet();
  }

  void measure(std::int64_t ticks, bool pulse, bool charge) {
    calibration_ticks += ticks;
    calibration_charge += vfc_input() * ticks;
    const bool has_first = calibration == Calibration::AwaitsSecond;
    if (pulse && has_first && charge == first_was_charge) {
      end_calibration(calibration_ticks, charge);
    } else if (pulse) {
      calibration = has_first ? Calibration::AwaitsFirst : Calibration::AwaitsSecond;
      first_was_charge = charge;
      calibration_ticks = calibration_charge = 0;
    } else if (calibration_ticks == kTimeOut) {
      if (!has_first && offset() > 0 && calibration_charge > 0) ++reached_[rare::kTimeOut];
      const auto seen = reading_.time_out_sees_sense ? calibration_charge : offset();
      end_calibration(kAssumedPeriod, seen > 0);
    }
  }

  void end_calibration(std::int64_t period, bool positive) {
    calibration = Calibration::Idle;
    calibrated = true;
    chgoff = positive;
    set_period(period);
    quiet_ticks = 0;
    if (changes_ > kManyChanges) ++reached_[rare::kCalibration];
  }

  /// One of the manual's judgement calls: it could delay the first pulse past the time-out.
  void drop_opposing_fraction() {
    if (integrator * offset() < 0) integrator = 0;
  }

  void act_on_quiet() {
    if (!awaits_quiet() || quiet_ticks < quiet_needed()) return;
    if (calibration == Calibration::AwaitsQuiet) {
      calibration = Calibration::AwaitsFirst;
      calibration_ticks = calibration_charge = changes_ = 0;
      drop_opposing_fraction();
    } else {
      asleep = true;
      wants_sleep = false;
      if (changes_ > kManyChanges) ++reached_[rare::kSleep];
    }
  }

  ChipConfig config_;
  Bq2019Reading reading_;
  std::int64_t remainder_, mean_ = 0;
  Bounds roundings_;          ///< of the mean, down and up
  std::int64_t changes_ = 0;  ///< of the mean, since a calibration or the wait for sleep began
  Reached reached_;
  Environment inputs_;
  Flash flash_{0x80, 80us};
  Duration now_{}, offset_erased_at_{};
};

/// Allows what any one reading gives.
class Bq2019Reference : public HdqReference {
 public:
  explicit Bq2019Reference(const ChipConfig& config) {
    for (const auto rounding : {std::int64_t{0}, kStepArea / 2, kStepArea - 1}) {
      for (const bool sees_sense : {true, false}) {
        parts_.emplace_back(config, Bq2019Reading{rounding, sees_sense});
      }
    }
  }

  void run(const TickRun& run) override {
    for (auto& part : parts_) part.run(run);
  }
  void advance_to(Duration time) override {
    for (auto& part : parts_) part.advance_to(time);
  }
  void apply(const Environment& environment) override {
    for (auto& part : parts_) part.apply(environment);
  }
  void edge() override {
    for (auto& part : parts_) part.edge();
  }
  void write(int address, std::uint8_t value) override {
    for (auto& part : parts_) part.write(address, value);
  }
  Allowed read(int address) const override {
    Allowed allowed;
    for (const auto& part : parts_) allowed |= part.read(address);
    return allowed;
  }
  Allowed pin(std::string_view name) const override { return only(parts_.front().pin(name)); }
  Reached reached() const override { return parts_.front().reached(); }

 private:
  std::vector<Bq2019Part> parts_;
};

}  // namespace

std::unique_ptr<HdqReference> make_bq2019(const ChipConfig& config) {
  return std::make_unique<Bq2019Reference>(config);
}

}  // namespace bqemu::reference
