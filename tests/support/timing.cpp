#include "support/timing.hpp"

#include <algorithm>
#include <utility>

namespace bqemu::test {
namespace {

// At 4 MHz this is the closest that the bq2016 allows.
constexpr std::chrono::microseconds kHurriedTick{25};

class Hurried final : public Model {
 public:
  Hurried(const ChipConfig& config, bool warp)
      : die_(config.type->make_model(config)), warp_(warp) {}

  Response clock(Ticks ticks, bool dq) override {
    const Ticks fast{ticks.us, ticks.us && ++microseconds_ % kHurriedTick.count() == 0};
    const Need served = fast.gauge ? Need::GaugeTick : fast.us ? Need::Microsecond : Need::Clock;
    if (!warp_ || last_.need >= served || dq != dq_) last_ = die_->clock(fast, dq);
    dq_ = dq;
    return {last_.pulls_low, std::max(last_.need, Need::Microsecond)};
  }

  void apply(const Environment& environment) override {
    die_->apply(environment);
    last_.need = Need::Clock;
  }

  bool pin(std::string_view name) const override { return die_->pin(name); }
  std::vector<Probe> probes() const override { return die_->probes(); }

 private:
  std::unique_ptr<Model> die_;
  bool warp_;
  Response last_;
  std::int64_t microseconds_ = 0;
  bool dq_ = true;
};

void follow(std::vector<Pulse>& pulses, bool& was_low, bool low, Duration time) {
  if (std::exchange(was_low, low) == low) return;
  if (low) pulses.push_back({time, Duration::max()});
  if (!low) pulses.back().rise = time;
}

}  // namespace

void wait_for_tick_end(Bench& bench) {
  const Duration since_reset = std::chrono::ceil<Duration>(std::chrono::duration<double>(
      static_cast<double>(Bench::kBootClocks) / static_cast<double>(BenchOptions{}.clock_hz)));
  bench.wait((kGaugeTick - (bench.now() + since_reset) % kGaugeTick) % kGaugeTick);
}

void run_whole_ticks(Bench& bench, double sense_mv, Duration time) {
  wait_for_tick_end(bench);
  bench.set_sense(millivolts(sense_mv));
  bench.wait(time);
  bench.set_sense({});
  bench.wait(kTickLatency);
}

void Scope::wire_changed(Duration time, const WireState& wire) {
  follow(host, host_low_, wire.host == HostDrive::Low, time);
  follow(chip, chip_low_, wire.chip_low, time);
}

Trace::Trace(Bench& bench, std::vector<Probe> probes)
    : probes_(std::move(probes)), values_(probes_.size()) {
  bench.attach(*this);
}

void Trace::wire_changed(Duration time, const WireState& wire) {
  events.insert(events.end(), {time.count(), static_cast<std::int64_t>(wire.high)});
}

void Trace::clocked(Duration time) {
  for (std::size_t i = 0; i < probes_.size(); ++i) {
    const std::int64_t value = probes_[i].read();
    if (std::exchange(values_[i], value) != value)
      events.insert(events.end(), {time.count(), value});
  }
}

std::unique_ptr<Model> make_hurried(const ChipConfig& config, bool warp) {
  return std::make_unique<Hurried>(config, warp);
}

Duration hurried(Duration gauge_time) {
  return gauge_time / kGaugeTick * kHurriedTick;
}

}  // namespace bqemu::test
