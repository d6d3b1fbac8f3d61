#include "bq2016_reference.hpp"

#include <functional>

namespace bqemu::reference {
namespace {

/// One byte of every whole number from `least` to `most`.
Allowed byte_between(double least, double most, int byte = 0) {
  Allowed allowed;
  for (auto value = std::llround(least); value <= std::llround(most); ++value) {
    allowed |= only(value >> 8 * byte);
  }
  return allowed;
}

/// Allows whatever lies between the gauges of all sixteen leanings.
class Bq2016Reference : public HdqReference {
 public:
  explicit Bq2016Reference(const ChipConfig& config) : config_(config) { initialise(); }

  /// Events are noticed only between steps, so a step ends before it holds a whole pulse.
  void run(const TickRun& run) override {
    if (inputs_.supply != Supply::On) return;
    const double tick = to_seconds(kTick);
    const double pulses =
        static_cast<double>(run.area) / kStepArea / 10 * tick / Bq2016Pack::kPulse;
    for (auto left = run.ticks; left > 0; --left) {
      meter_.add_tick(run.area);
      // The tick in which SB changed is partly of another moment.
      if (!std::exchange(sb_changed_, false))
        most_with_sb_ = std::max(most_with_sb_, mean_of(run.area, 1).most);
      (pulses > 0 ? step_in_ : step_out_) += std::abs(pulses);
      step_seconds_ += tick;
      if (step_in_ + step_out_ > 0.5 || step_seconds_ + tick > VfcStep::kLongest) end_step();
    }
  }

  void advance_to(Duration /*time*/) override { end_step(); }
  void expect(Bounds levels) override { levels_ = levels; }
  Reached reached() const override { return reached_; }

  void apply(const Environment& inputs) override {
    const Environment old = std::exchange(inputs_, inputs);
    sb_changed_ |= old.sb != inputs.sb;
    if (old.supply == Supply::Off && inputs.supply == Supply::On) return initialise();
    for (auto& gauge : gauges_) gauge.apply(inputs);
    if (old.supply == Supply::Backup && inputs.supply == Supply::On) {
      measure_at_once();
      for (auto& gauge : gauges_) gauge.run({}, current_);
    }
  }

  bool settled() const override {
    return std::ranges::all_of(gauges_, [&](const Bq2016Gauge& gauge) {
      return !gauge.measurement_due() && gauge.decisions() == gauges_.front().decisions();
    });
  }

  void write(int address, std::uint8_t value) override {
    if (address == 0x0C && value == 0x78) return initialise();
    const auto replaces = [](const Bq2016Gauge& gauge) {
      return gauge.calibration().replaces_finished_one();
    };
    if (address == 0x0C && value == 0x60 && std::ranges::all_of(gauges_, replaces))
      ++reached_[rare::kAbandoned];
    for (auto& gauge : gauges_) gauge.write(address, value);
  }

  Allowed read(int address) const override {
    switch (address) {
      case 0x01: return flags1();
      case 0x06: return of_any_gauge(&Bq2016Gauge::flags2);
      case 0x4C: return of_any_gauge(&Bq2016Gauge::flags3);
      case 0x07: return pin_level(config_.vpfc, 16);
      case 0x08: return pin_level(config_.prog, 6);
      default:
        return address == 0x02 || (address >= 0x10 && address <= 0x15) ? measurement(address)
                                                                       : count(address);
    }
  }

  Allowed pin(std::string_view name) const override {
    if (!name.starts_with("LED")) return only(0) | only(1);  // they pulse with the measurements
    return of_any_gauge(
        [&](const Bq2016Gauge& gauge) { return gauge.led_level(name.back() - '0'); });
  }

 private:
  template <typename Look>
  Allowed of_any_gauge(Look look) const {
    Allowed allowed;
    for (const auto& gauge : gauges_) allowed |= std::invoke(look, gauge);
    return allowed;
  }

  void measure() {
    const auto microvolts = [](std::int64_t steps) { return static_cast<double>(steps) / 10; };
    const Bounds mean = meter_.measured(), at_sample = meter_.at_sample();
    current_ = {microvolts(mean.least), microvolts(mean.most), microvolts(at_sample.least),
                microvolts(at_sample.most), microvolts(std::exchange(most_with_sb_, INT64_MIN))};
  }

  void end_step() {
    if (step_seconds_ == 0) return;
    measure();
    const VfcStep step{step_seconds_, step_in_ - step_out_, std::min(step_in_, step_out_)};
    for (auto& gauge : gauges_) gauge.run(step, current_);
    if (gauges_.front().stalled()) ++reached_[rare::kStall];
    step_seconds_ = step_in_ = step_out_ = 0;
  }

  /// Whenever the chip starts, with or without what RBI has kept.
  void measure_at_once() {
    meter_.allow(levels_);
    most_with_sb_ = levels_.most;
    measure();
  }

  void initialise() {
    measure_at_once();
    gauges_.clear();
    for (int bits = 0; bits < 16; ++bits) {
      gauges_.emplace_back(
          config_, Leaning{(bits & 1) != 0, (bits & 2) != 0, (bits & 4) != 0, (bits & 8) != 0},
          inputs_, current_);
    }
  }

  static Allowed pin_level(int level, int levels) {
    return byte_between(256.0 * (level - 1) / levels, 256.0 * level / levels - 1);
  }

  /// Each bit is on its own, since the chip may be early with one event and late with another.
  Allowed flags1() const {
    const int first = gauges_.front().read(0x01);
    int open = 0x80;
    for (const auto& gauge : gauges_) open |= gauge.read(0x01) ^ first;
    const Allowed chgs = of_any_gauge(&Bq2016Gauge::chgs);
    Allowed allowed;
    for (int value = 0; value < 256; ++value)
      allowed[value] = chgs[value >> 7] && ((value ^ first) & ~open) == 0;
    return allowed;
  }

  Allowed count(int address) const {
    std::uint8_t least = 0xFF, most = 0;
    for (const auto& gauge : gauges_) {
      least = std::min(least, gauge.read(address));
      most = std::max(most, gauge.read(address));
    }
    return byte_between(least, most);
  }

  Allowed measurement(int address) const {
    const bool external = config_.prog >= 4;
    const double ts_margin = external ? allowance::kThermistorMillivolts : 0;
    const double degrees = external ? allowance::kThermistorDegrees : 0;
    const int byte = address % 2;
    Allowed allowed;
    for (const auto& gauge : gauges_) {
      const Measurement& now = gauge.measured();
      if (address == 0x02) {
        allowed |= byte_between(now.celsius - degrees, now.celsius + degrees);
      } else if (address <= 0x11) {
        allowed |= only(now.sb >> 8 * byte);
      } else if (address <= 0x13) {
        // Half a millivolt may go either way.
        allowed |=
            byte_between((current_.least - 0.01) / 1000, (current_.most + 0.01) / 1000, byte);
      } else {
        allowed |= byte_between(now.ts - ts_margin, now.ts + ts_margin, byte);
      }
    }
    return allowed;
  }

  ChipConfig config_;
  Environment inputs_;
  Bounds levels_;
  Bq2016Meter meter_;
  MeasuredCurrent current_;
  std::int64_t most_with_sb_ = INT64_MIN;
  bool sb_changed_ = false;
  double step_seconds_ = 0, step_in_ = 0, step_out_ = 0;
  Reached reached_;
  std::vector<Bq2016Gauge> gauges_;
};

}  // namespace

std::unique_ptr<HdqReference> make_bq2016(const ChipConfig& config) {
  return std::make_unique<Bq2016Reference>(config);
}

}  // namespace bqemu::reference
