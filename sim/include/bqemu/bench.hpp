#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "bqemu/error.hpp"
#include "bqemu/load.hpp"
#include "bqemu/model.hpp"
#include "bqemu/pack.hpp"

namespace bqemu {

struct BenchOptions {
  static constexpr std::int64_t kSlowestClock = 4'000'000, kFastestClock = 100'000'000;

  std::int64_t clock_hz = 12'000'000;
  bool warp = true;  ///< skip the clocks on which nothing can change; the results are the same
};

/// High is a push-pull output, which overpowers a chip.
enum class HostDrive { Released, Low, High };

struct WireState {
  bool high = true;
  HostDrive host = HostDrive::Released;
  bool chip_low = false;

  bool operator==(const WireState&) const = default;
};

/// What is wrong with the wire itself.
struct WireFaults {
  Duration rise_time{};        ///< from the last release until the pull-up has won
  std::optional<bool> forced;  ///< the wire has this level, whoever drives it
  bool unplugged = false;      ///< the chips neither see the wire nor reach it
};

/// A call of Bench::wait_for_line().
struct EdgeWait {
  Duration from{}, to{};
  bool awaited = true;
  bool high = true;  ///< the wire at the end
};

/// Something that happened to a pack, and would harm or mislead a real one. It describes the first
/// time, and counts all.
struct PackWarning {
  std::string id;    ///< such as "past-empty"
  std::string pack;  ///< its name, if it has one
  std::string text;
  Duration time{};
  std::uint64_t count = 1;
};

/// "at time: pack A: id: text", and how often
std::string to_string(const PackWarning& warning);

/// An observer may schedule actions with Bench::at(), and must not let time pass.
class Observer {
 public:
  virtual ~Observer() = default;
  virtual void wire_changed(Duration time, const WireState& wire) = 0;

  /// When true, clocked() follows every clock that is evaluated.
  virtual bool watches_clocks() const { return false; }
  virtual void clocked(Duration /*time*/) {}

  /// The host is about to pull the wire low. This alone may wait, and so hold the host up.
  virtual void before_pulse() {}

  /// Likewise as the host is about to let go.
  virtual void before_release() {}

  /// The host has looked at the wire, by Bench::sample().
  virtual void sampled(Duration /*time*/, bool /*high*/) {}

  /// The host has watched the wire without a break, as an edge interrupt does.
  virtual void watched(const EdgeWait& /*wait*/) {}

  /// A script's statement starts, fails to meet its expectation, and ends.
  virtual void statement_began(Duration /*time*/, const Location& /*where*/,
                               std::string_view /*text*/) {}
  virtual void statement_failed(Duration /*time*/, std::string_view /*expected*/,
                                std::string_view /*actual*/) {}
  virtual void statement_ended(Duration /*time*/) {}
};

/// Chips on one open-drain wire, and simulated time. At time 0 they are powered and ready.
/// Time passes only inside the wait functions, unless an injected fault holds the host up.
class Bench {
 public:
  static constexpr std::chrono::milliseconds kPowerOnDelay{500};

  /// Clocks between reset and time 0, in which the chips load their flash. Gauge ticks count from
  /// reset.
  static constexpr std::int64_t kBootClocks = 256;

  explicit Bench(const ChipConfig& chip, const BenchOptions& options = {});
  explicit Bench(const std::vector<ChipConfig>& chips, const BenchOptions& options = {});
  explicit Bench(std::unique_ptr<Model> model, const BenchOptions& options = {});
  explicit Bench(std::vector<std::unique_ptr<Model>> models, const BenchOptions& options = {});

  /// With a model of one's own, such as a virtual board, in place of that chip's die.
  Bench(std::unique_ptr<Model> model, const ChipConfig& chip, const BenchOptions& options);
  ~Bench();
  Bench(const Bench&) = delete;
  Bench& operator=(const Bench&) = delete;

  Duration now() const;
  void wait(Duration time) { wait_until(now() + time); }
  void wait_until(Duration time);

  /// Waits until the wire has this level. False if `timeout` passes first.
  bool wait_for_line(bool high, Duration timeout);

  /// Waits until `done` holds, which an action, a handler or a change of the wire has to bring
  /// about. False if `timeout` passes first.
  bool wait_for(const std::function<bool()>& done, Duration timeout);

  /// Calls `action` during a later wait, at `time`. It must not wait itself.
  void at(Duration time, std::function<void()> action);

  /// Likewise for the host's own code, which may wait. The wait that it interrupts then ends no
  /// sooner than it does. A handler is held back while another runs, or interrupts are masked.
  void interrupt_at(Duration time, std::function<void()> handler);
  void mask_interrupts(bool masked);
  bool in_handler() const;

  void drive(HostDrive drive);
  const WireState& wire() const;
  bool line() const { return wire().high; }

  /// line(), as a host reads it: the monitor then knows when the host looked.
  bool sample();

  struct Poll {
    Duration time;
    bool high;
    std::int64_t quiet_turns;  ///< how many more are sure to find the same level
  };

  /// A tight loop at little cost: `turns` times wait(period) and sample(), where all but the last
  /// are known to be quiet. Call end_polls() before anything else, so that the observers know.
  Poll poll(Duration period, std::int64_t turns);
  void end_polls();

  /// Each chip is a pack. Throws InputError for an unknown name.
  Pack& pack(std::size_t index = 0) const;
  Pack& pack(std::string_view name) const;

  /// The functions from here to preset() are for these packs: at first all, and after
  /// select_pack() one, or all again for null.
  std::span<Pack* const> selected_packs() const;
  void select_pack(Pack* pack);

  /// Those of them that are inserted, or all of them if none is.
  std::vector<Pack*> packs_in_view() const;

  /// Pack::peek() of packs_in_view(). Throws InputError if they differ.
  double peek(std::string_view name) const;

  /// Of the first of them.
  const Environment& environment() const;

  /// A pulsed load or a ramp goes on, unless its own member changes.
  void set(const Environment& environment);

  /// Each of these ends the load before it. They throw InputError for a time or duty out of range.
  void set_sense(Voltage sense);
  template <typename = void>  // so that set_sense({}) is 0 V
  void set_sense(const PulsedLoad& load) {
    pulse_sense(load);
  }
  void ramp_sense(Voltage target, Duration over);

  /// Keeps whatever drives the sense voltage alive until one of those three is called.
  void keep_load(std::shared_ptr<void> source);

  void set_temperature(Temperature temperature);
  void ramp_temperature(Temperature target, Duration over);
  void ramp_sb(Voltage target, Duration over);
  void set_supply(Supply supply);

  /// Removes the supply and waits a microsecond. `backup` keeps RBI supplied.
  void power_off(bool backup = false);

  /// Restores the supply and waits out the datasheets' power-on delay.
  void power_on();

  /// Injects the flash-read erratum into the chips.
  void inject(Erratum erratum);

  /// Puts a counter of the chips at a value, as no real host can.
  void preset(std::string_view counter, std::uint16_t value);

  /// When the supply last returned to a chip that is on the wire; nothing if it was never cut.
  std::optional<Duration> powered_at() const;

  const WireFaults& wire_faults() const;
  void set(const WireFaults& faults);

  /// From now on the chips' clock runs fast by this fraction (slow if negative), at most 0.1.
  void set_clock_error(double fraction);

  /// In the order in which they first happened.
  const std::vector<PackWarning>& pack_warnings() const;
  void warn(PackWarning warning);

  /// Whether a chip is in the middle of something that it times in microseconds, such as an answer
  /// or a flash operation.
  bool chips_busy() const;

  std::size_t chip_count() const;
  const Model& chip(std::size_t index = 0) const;

  std::span<Observer* const> observers() const;
  void attach(Observer& observer);
  void detach(Observer& observer);

  /// Attaches an observer that lives until it is detached or the bench goes.
  void adopt(std::unique_ptr<Observer> observer);

  /// How many clock edges the scheduler has not skipped.
  std::uint64_t evaluated_clocks() const;

 private:
  void pulse_sense(const PulsedLoad& load);

  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace bqemu
