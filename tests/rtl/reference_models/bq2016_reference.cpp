#include "bq2016_reference.hpp"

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

  void advance_to(Duration time) override {
    double seconds = to_seconds(time - std::exchange(now_, time));
    if (inputs_.supply != Supply::On) return;
    // Events are noticed only between steps, so no step may hold more than a pulse.
    const double pulse_period = Bq2016Pack::kPulse / (std::abs(inputs_.sense.volts()) * 1e6 + 1);
    const double step = std::min(Bq2016Gauge::kStep, pulse_period / 2);
    while (seconds > 0) {
      for (auto& gauge : gauges_) gauge.run(std::min(step, seconds));
      seconds -= step;
    }
  }

  void apply(const Environment& inputs) override {
    const Environment old = std::exchange(inputs_, inputs);
    if (old.supply == Supply::Off && inputs.supply == Supply::On) return initialise();
    for (auto& gauge : gauges_) gauge.apply(inputs);
  }

  bool settled() const override {
    return std::ranges::all_of(gauges_, [&](const Bq2016Gauge& gauge) {
      return !gauge.measurement_due() && gauge.decisions() == gauges_.front().decisions();
    });
  }

  void write(int address, std::uint8_t value) override {
    for (auto& gauge : gauges_) gauge.write(address, value);
  }

  Allowed read(int address) const override {
    switch (address) {
      case 0x01:
      case 0x06:
      case 0x4C: return flags(address);
      case 0x07: return pin_level(config_.vpfc, 16);
      case 0x08: return pin_level(config_.prog, 6);
      default:
        return address == 0x02 || (address >= 0x10 && address <= 0x15) ? measurement(address)
                                                                       : count(address);
    }
  }

  Allowed pin(std::string_view name) const override {
    if (!name.starts_with("LED")) return only(0) | only(1);  // they pulse with the measurements
    Allowed allowed;
    for (const auto& gauge : gauges_) allowed |= gauge.led_level(name.back() - '0');
    return allowed;
  }

 private:
  void initialise() {
    gauges_.clear();
    for (int bits = 0; bits < 16; ++bits) {
      gauges_.emplace_back(
          config_, Leaning{(bits & 1) != 0, (bits & 2) != 0, (bits & 4) != 0, (bits & 8) != 0},
          inputs_);
    }
  }

  static Allowed pin_level(int level, int levels) {
    return byte_between(256.0 * (level - 1) / levels, 256.0 * level / levels - 1);
  }

  /// Each bit is on its own, since the chip may be early with one event and late with another.
  Allowed flags(int address) const {
    const int first = gauges_.front().read(address);
    int open = 0;
    for (const auto& gauge : gauges_) open |= gauge.read(address) ^ first;
    Allowed allowed;
    for (int value = 0; value < 256; ++value) allowed[value] = ((value ^ first) & ~open) == 0;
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
    // A 103AT is a 1 % part, which is 8 mV at most, and the conversion back may round either way.
    const bool external = config_.prog >= 4;
    const double ts_margin = external ? 8 : 0, degrees = external ? 1 : 0;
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
        allowed |= byte_between((now.sense - 0.01) / 1000, (now.sense + 0.01) / 1000, byte);
      } else {
        allowed |= byte_between(now.ts - ts_margin, now.ts + ts_margin, byte);
      }
    }
    return allowed;
  }

  ChipConfig config_;
  Environment inputs_;
  Duration now_{};
  std::vector<Bq2016Gauge> gauges_;
};

}  // namespace

std::unique_ptr<HdqReference> make_bq2016(const ChipConfig& config) {
  return std::make_unique<Bq2016Reference>(config);
}

}  // namespace bqemu::reference
