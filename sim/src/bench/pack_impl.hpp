#pragma once

#include <functional>

#include "bench/battery.hpp"
#include "bench/repeater.hpp"
#include "bench/scheduler.hpp"
#include "bqemu/pack.hpp"
#include "pack/cycler.hpp"

namespace bqemu {

/// pack.cpp has the inputs and the contact, and pack_cell.cpp the cell, its steps and the truth.
struct Pack::Impl {
  /// `contact_changed` tells the bench that the chip has joined or left the wire.
  Impl(Bench& owner, Scheduler& clock, std::size_t index, std::optional<ChipConfig> made_from,
       std::function<void()> on_contact);

  /// Throws InputError for a pack that was made from a bare model.
  const ChipConfig& described() const;

  void warn(std::string_view id, const std::string& text) const;

  void end_load();
  void follow(const SenseCurve& next);
  void feed_other_model();
  void apply();
  void ramp(Repeater& repeater, std::int64_t& value, std::int64_t target, Duration over,
            std::int64_t step_size);
  void update_contact();

  void advance_battery();
  void restart_battery_clock();
  std::optional<Duration> tend_battery();
  void drive_sb();
  Battery::Reading truth() const;

  Bench& bench;
  Scheduler& scheduler;
  Scheduler::Chip& chip;
  std::optional<ChipConfig> config;
  std::function<void()> contact_changed;

  Environment environment;
  SenseCurve curve;
  std::shared_ptr<void> load_source;
  Voltage other_model_sense;
  Repeater other_model_feed, temperature_ramp, sb_ramp;

  bool inserted = true, touching = true;  // they differ while the contact bounces
  std::optional<Duration> powered_at;
  Repeater bounce;

  Battery battery;
  Cycler cycler;
  Repeater battery_clock;
  Duration piece_end{};
  std::uint64_t changes = 0;  // of the load or the cell
  bool has_sb = false, past_an_end = false, saturated = false;
};

}  // namespace bqemu
