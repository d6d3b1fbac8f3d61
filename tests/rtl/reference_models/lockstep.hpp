#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bq2023_reference.hpp"
#include "bqemu/bench.hpp"
#include "bqemu/host.hpp"
#include "reference.hpp"
#include "scenario.hpp"

namespace bqemu::reference {

/// Keeps the RTL and the references at the same time and under the same inputs, and writes what it
/// does to them into a script. Bus transfers are left to its user.
class Lockstep : Observer {
 public:
  Lockstep(const Scenario& scenario, Flaw flaw, std::string& script);

  const ChipType& type() const { return type_; }
  Bench& bench() { return bench_; }
  Host& host() { return *host_; }
  const std::vector<Reference*>& references() const { return references_; }
  /// Null on an SDQ bus.
  HdqReference* hdq() { return hdq_.get(); }
  /// Empty on an HDQ bus.
  const std::vector<std::unique_ptr<Bq2023Reference>>& sdq() { return sdq_; }

  Duration now() const { return bench_.now(); }
  Duration last_rise() const { return last_rise_; }

  void note(const std::string& line) { script_ += line + '\n'; }

  void start(Voltage level);
  void start(const Pulses& pulses);
  void start(const Ramp& ramp);
  void set(const Set& step);
  void power_off(bool backup);
  void power_on();

  void wait(Duration time);
  void wait_for_tick(Duration offset);

  /// Waits until no gauge tick is near now, or near the span from `from` to `to` after now. The
  /// documents do not say which of a tick and an event comes first when they nearly coincide.
  void avoid_tick(Duration from = 0us, Duration to = 0us);

  /// Waits until every reading of the documents is on the same side of each event.
  void settle();

  /// Brings the references to a time that the bench has reached.
  void catch_up(Duration time);
  void catch_up() { catch_up(now()); }

 private:
  void wire_changed(Duration time, const WireState& wire) override;

  void apply_load(const Load& load);
  void apply_inputs(std::optional<Supply> supply = {});
  bool tick_between(Duration from, Duration to) const;

  const ChipType& type_;
  std::string& script_;
  Duration boot_time_;  // how far the chips' first tick has got at the bench's time 0
  SenseInput sense_;
  Bench bench_;
  std::unique_ptr<Host> host_;
  std::unique_ptr<HdqReference> hdq_;
  std::vector<std::unique_ptr<Bq2023Reference>> sdq_;
  std::vector<Reference*> references_;
  Duration last_rise_{};
  bool was_high_ = true;
};

}  // namespace bqemu::reference
