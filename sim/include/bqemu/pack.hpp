#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "bqemu/cell.hpp"
#include "bqemu/load.hpp"
#include "bqemu/model.hpp"

namespace bqemu {

/// One chip on a bench, with its own load, temperature and supply, and perhaps a cell. Bench has
/// the same functions for several packs at once. Bad arguments throw InputError.
class Pack {
 public:
  static constexpr std::chrono::seconds kLongestBounce{10};

  struct Impl;

  /// Only a Bench makes one.
  explicit Pack(std::unique_ptr<Impl> impl);
  ~Pack();
  Pack(const Pack&) = delete;
  Pack& operator=(const Pack&) = delete;

  /// Empty for a pack without a name.
  std::string name() const;
  const Model& chip() const;

  /// As the pack was made. Nothing on a bench that was made from bare models.
  const std::optional<ChipConfig>& config() const;

  const Environment& environment() const;

  /// A load or a ramp goes on, unless its own member changes.
  void set(const Environment& environment);

  /// Each of these ends the load before it, and any steps.
  void set_sense(Voltage sense) { ramp_sense(sense, {}); }
  void pulse_sense(const PulsedLoad& load);
  void ramp_sense(Voltage target, Duration over);

  /// Keeps whatever drives the sense voltage alive until another load begins. It goes from one
  /// straight line to the next with follow_line().
  void keep_load(std::shared_ptr<void> source);
  void follow_line(Voltage from, Voltage to, Duration over);

  void ramp_temperature(Temperature target, Duration over);
  void ramp_sb(Voltage target, Duration over);
  void set_supply(Supply supply);

  /// When the supply last returned; nothing if it was never cut.
  std::optional<Duration> powered_at() const;

  /// From now on every load charges or drains this cell, and it drives a bq2016's SB.
  void set_cell(const Cell& cell);
  bool has_cell() const;

  /// Puts a step in the queue, which runs while time passes. After the last step the current is 0.
  /// A step that cannot reach its limit is stopped, and `on_stop`, or else a warning, says why.
  void start(const CyclerStep& step, std::function<void(const std::string&)> on_stop = {});

  /// Waits until the queue is empty.
  void finish_steps();

  /// Off the wire with PDET low. The pack keeps its supply, and goes on counting.
  void remove();

  /// Back on the wire, whose contact comes and goes for `bounce`. Two HDQ packs cannot share it.
  void insert(Duration bounce = {});
  bool inserted() const;

  /// A register, or one of peek_names(), without the bus and without time passing.
  double peek(std::string_view name) const;
  std::int64_t peek(const Register& reg) const;
  static std::vector<std::string> peek_names();

  /// A config from which a bench makes this pack as it is now; see save_pack().
  ChipConfig snapshot() const;

  /// The current, the true charge and the cell, for a waveform. None without a sense resistor.
  std::vector<Probe> probes() const;

  /// For faults: lets `change` act on the chip.
  void alter_chip(const std::function<void(Model&)>& change);

 private:
  std::unique_ptr<Impl> impl_;
};

}  // namespace bqemu
