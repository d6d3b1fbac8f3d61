#pragma once

#include <memory>
#include <vector>

#include "bqemu/bench.hpp"

namespace bqemu::test {

/// 4, 12 and 50 MHz, and one with no whole number of clocks in a microsecond.
inline const std::vector<std::int64_t> kClocks{4'000'000, 12'000'000, 50'000'000, 7'372'800};

struct Pulse {
  Duration fall, rise;

  Duration width() const { return rise - fall; }
};

inline double in_us(Duration time) {
  return to_seconds(time) * 1e6;
}

/// A chip has taken a tick's mean this long after the tick's end.
inline constexpr std::chrono::microseconds kTickLatency{10};

/// Waits for the present gauge tick to end, on a bench with the default clock. A level that begins
/// within a tick shares that tick with the one before.
void wait_for_tick_end(Bench& bench);

/// Holds a sense voltage from the start of a tick, and then 0 V until the chip has seen it all.
void run_whole_ticks(Bench& bench, double sense_mv, Duration time);

/// What an oscilloscope would show of each end of the wire.
class Scope final : public Observer {
 public:
  explicit Scope(Bench& bench) { bench.attach(*this); }

  void wire_changed(Duration time, const WireState& wire) override;

  std::vector<Pulse> host, chip;

 private:
  bool host_low_ = false, chip_low_ = false;
};

/// Every change of the wire and of each probe, with its time.
class Trace final : public Observer {
 public:
  Trace(Bench& bench, std::vector<Probe> probes);

  void wire_changed(Duration time, const WireState& wire) override;
  bool watches_clocks() const override { return !probes_.empty(); }
  void clocked(Duration time) override;

  std::vector<std::int64_t> events;

 private:
  std::vector<Probe> probes_;
  std::vector<std::int64_t> values_;
};

/// A chip with a gauge tick every 25 us, so that minutes of gauge time can run on every clock.
std::unique_ptr<Model> make_hurried(const ChipConfig& config, bool warp);

/// How long such a chip takes over this much gauge time.
Duration hurried(Duration gauge_time);

}  // namespace bqemu::test
