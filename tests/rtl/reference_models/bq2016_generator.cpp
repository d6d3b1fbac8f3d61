// Scenarios for the bq2016.

#include "bq2016_tables.hpp"
#include "generator.hpp"

namespace bqemu::reference {
namespace {

class Bq2016Generator : public Generator {
 public:
  explicit Bq2016Generator(std::uint64_t seed) : Generator(seed) {
    // Each reversal by a pulse or more widens the bounds.
    large_ripple_percent_ = 3;
  }

 private:
  static constexpr std::uint8_t kFlags1 = 0x01, kNac = 0x03, kLmd = 0x05, kCpi = 0x09, kOctl = 0x0A,
                                kFulcnt = 0x0B, kCmdwd = 0x0C, kPfc = 0x0F;

  void add_chips() override {
    // Now and then past the datasheet's 300 uV, so that the offset alone passes the filter.
    ChipConfig& chip = add_chip(bq2016_type(), percent(90) ? 3000 : 7000);
    chip.vpfc = byte(1, 16);
    chip.prog = byte(1, 6);
    pack_ = Bq2016Pack::at_level(chip.vpfc);
    lmd_ = pack_.pfc / 256;
  }

  bool has_thermistor() const { return scenario_.chips.front().prog >= 4; }

  void add_temperature() override {
    if (!has_thermistor()) return Generator::add_temperature();
    // The thermistor's tolerance must not decide the band.
    const auto band = between(-3, 7);
    add(Set{"temp", Temperature::kZeroCelsius + 10'000 * band + 125 * between(16, 64)});
  }

  void add_survey() override {
    for (const std::uint8_t address : {0x01, 0x02, 0x03, 0x05, 0x06, 0x09, 0x0B, 0x18, 0x4C}) {
      add(HdqRead{address});
    }
  }

  void add_episode() override {
    switch (between(0, 29)) {
      case 0:
      case 1:
      case 2: return add_burst();
      case 3: return add_learning_cycle();
      case 4: return add_trickle_charge();
      case 5: return add_top_ups();
      case 6: return add_battery_voltage();
      case 7:
      case 8: return add_display();
      case 9: return percent(15) ? add_abandoned_calibration() : add_command();
      case 10: return add_storage();
      case 11: return add_measurements();
      case 21: return add_power_tool();
      case 22: return add_stalls();
      case 12:
      case 13:
      case 14:
      case 15: {
        const HdqWrite write = harmless_write();
        add_hdq_fragment(write.address, write.value);
        return add(HdqRead{write.address});
      }
      case 16:
      case 17:
      case 18:
      case 19:
      case 20: {
        const HdqWrite write = harmless_write();
        add(write);
        return add(HdqRead{write.address});
      }
      default:
        for (int count = 0; count < 12; ++count) add(HdqRead{address()});
    }
  }

  std::uint8_t address() { return percent(70) ? byte(0, 0x19) : byte(0, 0x7F); }

  /// The documents do not say what the rates and the display make of an LMD of 0.
  HdqWrite harmless_write() {
    const auto target = address();
    return {target, byte(target == kLmd ? 1 : 0)};
  }

  /// In steps of 0.1 uV, for the LMD that was last written.
  std::int64_t c_rate(double multiple) const {
    return std::llround(10 * multiple * pack_.one_c(256.0 * lmd_));
  }

  /// At the edge of a rate or of overload, or anywhere up to past full scale.
  std::int64_t discharge_current() {
    if (percent(60)) return -spread(10'000, 2'600'000);
    const auto edge =
        percent(25) ? std::int64_t{10} * pack_.overload : c_rate(one_of({1, 3, 6, 9, 12}));
    return -std::max<std::int64_t>(edge + one_of({-100, 0, 100}), 10'000);
  }

  std::int64_t charge_current() {
    if (percent(75)) return spread(10'000, 2'600'000);
    const auto edge = percent(30) ? 20'000 : c_rate(one_of({0.125, 0.2}));
    return std::max<std::int64_t>(edge + one_of({-10, 0, 10}), 6500);
  }

  /// Lets a current flow for about so many steps of NAC, with a look on the way.
  void flow(std::int64_t current, std::int64_t steps) {
    const auto pulses = steps * 256 / pack_.counts_a_pulse;
    const Duration time =
        1ms * (pulses * std::llround(1e4 * Bq2016Pack::kPulse) / std::abs(current));
    add_load(current);
    const Duration first = time * between(1, 99) / 100;
    add(Wait{first});
    add_survey();
    add(Wait{time - first});
  }

  /// Long enough to end a charge.
  void rest() {
    add_load(0);
    add_survey();
    wait(2min, 3min);
  }

  void set_sb(std::int64_t millivolts) { add(Set{"sb", millivolts * 1'000'000}); }

  /// `below` is in steps under full.
  void set_capacity(std::uint8_t lmd, int below) {
    lmd_ = lmd;
    add(HdqWrite{kNac, 0});
    add(HdqWrite{kLmd, lmd});
    add(HdqWrite{kNac, std::uint8_t(lmd - below)});
  }

  void add_burst() {
    const auto lmd = byte(24);
    set_capacity(lmd, byte(6, lmd));
    if (percent(25)) {
      // On either side of the filter's two thresholds.
      add_load(either_sign(spread(300, 8000)));
      wait(longest_wait_ / 4, longest_wait_);
    } else {
      const auto current = percent(50) ? charge_current() : discharge_current();
      flow(current, spread(4, std::clamp<std::int64_t>(std::abs(current) / 2000, 5, 250)));
    }
    if (percent(20)) add_power_loss();
    if (percent(30)) {
      // A short pause does not end a charge.
      add_load(0);
      wait(3s, 1min);
      flow(spread(100'000, 2'500'000), 3);
    }
    rest();
  }

  /// From full to empty and into the next charge, now and then spoilt on the way.
  void add_learning_cycle() {
    const auto lmd = percent(70) ? byte(24, 60) : byte(24);
    set_capacity(lmd, byte(5, 10));
    flow(spread(200'000, 2'500'000), 16);
    const auto steps = lmd * between(50, 130) / 100;
    flow(-spread(100'000, 2'500'000), steps / 2);
    if (percent(15)) flow(spread(100'000, 1'000'000), 4);
    if (percent(15)) add_power_loss();
    if (percent(30)) add_temperature();
    if (percent(30)) add_stall();
    flow(-spread(100'000, 2'500'000), steps / 2);
    set_sb(between(300, 450));
    add(CheckPins{});
    add_survey();
    if (percent(50)) flow(-spread(100'000, 290'000), 2);
    rest();
    set_sb(between(451, 1000));
    const auto current = spread(50'000, 2'500'000);
    flow(current, between(4, 12));
    rest();
  }

  void add_trickle_charge() {
    const auto lmd = byte(0x60, 0xC0);
    set_capacity(lmd, lmd * byte(10, 26) / 100);
    add_load(std::max<std::int64_t>(c_rate(0.2), 20'000) + between(10, 30'000));
    percent(80) ? wait(35s, 50s) : wait(10s, 20s);
    if (percent(30)) {
      add_load(one_of<std::int64_t>({0, -50'000, c_rate(0.16)}));
      wait(5s, 4min);
    }
    add_load(percent(50) ? between(3500, c_rate(0.125) + 3500) : one_of({20'000, 9000}));
    wait(45s, 56s);
    add_survey();
    wait(20s, 1min);
    rest();
  }

  /// Enough of them step FULCNT and set CI.
  void add_top_ups() {
    const auto lmd = byte(24);
    set_capacity(lmd, 5);
    if (percent(50)) add(HdqWrite{kFulcnt, byte(percent(50) ? 0xFE : 0)});
    for (auto count = one_of({1, 2, 3, 3, 17, 17, 33, 70}); count > 0; --count) {
      set_steady(-2'000'000);
      wait(8s, 9s);
      set_steady(2'500'000);
      wait(16s, 17s);
      for (const auto target : {kFlags1, kCpi, kFulcnt}) add(HdqRead{target});
    }
    rest();
  }

  void add_battery_voltage() {
    set_sb(percent(60) ? one_of({449, 450, 451, 1000, 1001}) : between(0, 1400));
    add_measurements();
    add(CheckPins{});
    set_sb(between(451, 1100));
  }

  void add_measurements() {
    if (!has_thermistor()) add(Set{"ts", between(0, 4200) * 1'000'000});
    wait(500ms, 4s);
    for (std::uint8_t target = 0x10; target <= 0x15; ++target) add(HdqRead{target});
    add_survey();
  }

  void add_display() {
    const int disabled = percent(80);
    if (percent(70)) add(HdqWrite{kOctl, std::uint8_t(byte() | disabled)});
    if (percent(70)) add(HdqWrite{kNac, byte(0, lmd_)});
    if (percent(30)) {
      add_load(-one_of({19'990, 20'000, 20'010, 100'000}));
      add(CheckPins{});
      add_measurements();
      return rest();
    }
    add(Set{"disp", 0});
    for (int look = 0; look < 3; ++look) {
      wait(200ms, 3s);
      add(CheckPins{});
    }
    add(Set{"disp", 1});
  }

  void add_command() {
    add(HdqWrite{kCmdwd, one_of<std::uint8_t>({0x60, 0x60, 0x68, 0x68, 0x78})});
    add(CheckPins{});
    if (longest_wait_ > 2min) wait(30min, 55min);
    add_survey();
  }

  /// The offset drifts before the second one, so that the trim in force shows in NAC.
  void add_abandoned_calibration() {
    rest();
    add(HdqWrite{kCmdwd, 0x68});
    wait(35min, 36min);
    set_offset(between(-3000, 3000));
    add(HdqWrite{kCmdwd, 0x68});
    wait(1s, 15min);
    add(HdqWrite{kCmdwd, 0x60});
    set_capacity(byte(0x40), 0x20);
    add_survey();
    add_load(percent(50) ? 0 : either_sign(between(1100, 2900)));
    wait(10min, 30min);
    add_survey();
    set_offset(steps_of(scenario_.chips.front().offset));
    rest();
  }

  /// VSR, the rates, overload and the display under a load that the 2-second mean has to tame.
  void add_power_tool() {
    set_capacity(byte(0x60), 0x20);
    percent(30) ? add_wild_load() : add_ripple(discharge_current(), percent(70));
    wait(4s, 6s);
    for (int look = 0; look < 3; ++look) {
      add_measurements();
      add(CheckPins{});
    }
    rest();
  }

  /// From a few ticks to several measurements, and from just past overload to past full scale.
  void add_stall() {
    const auto sense = -std::int64_t{10} * pack_.overload - spread(100, 2'500'000);
    add_phase();
    add(Stall{{sense * kStepNanovolts}, {between(0, 449) * 1'000'000}, time(20ms, 5s)});
  }

  void add_stalls() {
    set_capacity(byte(0x60), 5);
    for (int count = 0; count < 3; ++count) {
      add_load(-spread(1000, 250'000));
      wait(1s, 5s);
      add_stall();
      add(CheckPins{});
      add_survey();
    }
    rest();
  }

  /// With a small PFC, self-discharge spoils a discharge within the hour.
  void add_storage() {
    set_capacity(byte(0xC0), 0);
    add(HdqWrite{kPfc, byte(1, 3)});
    wait(longest_wait_ / 4, longest_wait_);
    add_survey();
    add(HdqWrite{kPfc, byte(0x60)});
  }

  Bq2016Pack pack_{};
  int lmd_ = 0;
};

}  // namespace

Scenario random_bq2016(std::uint64_t seed) {
  return Bq2016Generator(seed).generate();
}

}  // namespace bqemu::reference
