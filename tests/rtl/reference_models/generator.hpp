#pragma once

#include <cmath>
#include <initializer_list>
#include <random>

#include "bqemu/host.hpp"
#include "reference.hpp"
#include "scenario.hpp"

namespace bqemu::reference {

/// Builds a random scenario. A chip's generator adds the episodes that are its own.
class Generator {
 public:
  explicit Generator(std::uint64_t seed) : random_(seed) { scenario_.seed = seed; }
  virtual ~Generator() = default;

  Scenario generate();

 protected:
  virtual void add_chips() = 0;
  virtual void add_episode() = 0;

  /// Reads whatever time may have changed.
  virtual void add_survey() = 0;

  // The standard distributions differ between libraries. So does the order in which a call's
  // arguments are evaluated: no call may draw in two of them, outside braces.
  std::int64_t between(std::int64_t least, std::int64_t most) {
    return least + static_cast<std::int64_t>(random_() % (most - least + 1));
  }
  bool percent(int chance) { return between(0, 99) < chance; }
  std::uint8_t byte(int least = 0, int most = 0xFF) { return between(least, most); }
  template <typename T>
  T one_of(std::initializer_list<T> choices) {
    return choices.begin()[between(0, std::ssize(choices) - 1)];
  }

  /// Each order of magnitude is about as likely as any other.
  std::int64_t spread(std::int64_t least, std::int64_t most);
  Duration time(Duration least, Duration most) { return 1us * spread(least / 1us, most / 1us); }
  std::int64_t either_sign(std::int64_t value) { return percent(50) ? value : -value; }

  void add(Step step) { scenario_.steps.push_back(std::move(step)); }
  void wait(Duration least, Duration most) { add(Wait{time(least, most)}); }

  // Voltages are in steps of 0.1 uV.
  void set_offset(std::int64_t steps) { add(Set{"offset", steps * kStepNanovolts}); }
  void set_steady(std::int64_t level) { add(Load{Voltage{level * kStepNanovolts}}); }

  void add_phase();

  /// Any load whose mean, before it is clipped, is `mean` or soon comes to that.
  void add_load(std::int64_t mean);

  /// Pulses with this mean. Small ones stay within a part of a count, and within the range.
  void add_ripple(std::int64_t mean, bool small);
  void add_ramp(std::int64_t from, std::int64_t to, Duration over);
  void add_noise(std::int64_t mean, bool small);

  /// A load that has no mean to keep, and may lie far past the range.
  void add_wild_load();

  virtual void add_temperature();
  void add_power_loss(Duration after = {});
  void add_hdq_fragment(std::uint8_t address, std::uint8_t value);
  ChipConfig& add_chip(const ChipType& type, std::int64_t largest_offset);

  Scenario scenario_;
  Duration longest_wait_{};  ///< most runs are brisk, since simulated days are what costs
  int large_ripple_percent_ = 30;

 private:
  void add_host();
  Duration period();
  std::int64_t full_scale() const { return steps_of(scenario_.chips.front().type->full_scale); }

  std::mt19937_64 random_;
};

Scenario random_bq2019(std::uint64_t seed);
Scenario random_bq2023(std::uint64_t seed);
Scenario random_bq2016(std::uint64_t seed);

}  // namespace bqemu::reference
