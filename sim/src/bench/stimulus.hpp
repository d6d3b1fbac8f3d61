#pragma once

#include <functional>
#include <memory>

#include "bench/scheduler.hpp"

namespace bqemu {

/// A bench's Environment, with the loads and ramps that change it while time passes.
class Stimulus {
 public:
  Stimulus(Bench& bench, Scheduler& scheduler) : bench_(bench), scheduler_(scheduler) {}

  const Environment& environment() const { return environment_; }
  void set(const Environment& environment);

  void pulse_sense(const PulsedLoad& load);
  void ramp_sense(Voltage target, Duration over);
  void keep_load(std::shared_ptr<void> source) { load_source_ = std::move(source); }

  void ramp_temperature(Temperature target, Duration over);
  void ramp_sb(Voltage target, Duration over);

 private:
  /// Calls a function after each wait that it asks for, until it asks for none or is replaced.
  class Repeater {
   public:
    using Step = std::function<std::optional<Duration>()>;

    void start(Bench& bench, Step step);
    void stop() { step_.reset(); }

   private:
    static void run(Bench& bench, const std::weak_ptr<Step>& wanted);

    std::shared_ptr<Step> step_;
  };

  void follow(const SenseCurve& curve);
  void feed_other_models();
  void apply();
  void ramp(Repeater& repeater, std::int64_t& value, std::int64_t target, Duration over,
            std::int64_t step_size);

  Bench& bench_;
  Scheduler& scheduler_;
  Environment environment_;
  SenseCurve curve_;
  Voltage other_models_sense_;
  std::shared_ptr<void> load_source_;
  Repeater other_models_feed_, temperature_ramp_, sb_ramp_;
};

}  // namespace bqemu
