#include "sense_input.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace bqemu::reference {

TickRun SenseInput::advance_towards(Duration time) {
  const Duration tick_end = (now_ / kTick + 1) * kTick;
  if (time < tick_end) {
    open_area_ += area(std::exchange(now_, time), time);
    return {};
  }
  if (const auto* ramp = std::get_if<Ramp>(&load_); ramp && now_ >= start_ + ramp->over) {
    set(ramp->to);
  }
  const bool whole = now_ == tick_end - kTick;
  TickRun run{1, std::exchange(open_area_, 0) + area(now_, tick_end)};
  now_ = tick_end;
  if (tick_end == kTick) {
    const std::int64_t seen = (kTick - boot_).count();
    run.area = run.area / seen * kTick.count() + run.area % seen * kTick.count() / seen;
  }
  run.area = flawed(run.area);
  if (whole && std::holds_alternative<Voltage>(load_) && run.area % kStepArea == 0) {
    run.ticks += (time - now_) / kTick;
    now_ += (run.ticks - 1) * kTick;
  }
  return run;
}

void SenseInput::set(const Load& load) {
  earlier_ = extremes();
  load_ = load;
  start_ = now_;
}

Bounds SenseInput::extremes() const {
  Voltage one, other;
  if (const auto* pulses = std::get_if<Pulses>(&load_)) {
    one = pulses->level;
    other = pulses->rest;
  } else if (const auto* ramp = std::get_if<Ramp>(&load_)) {
    one = ramp->from;
    other = ramp->to;
  } else {
    one = other = std::get<Voltage>(load_);
  }
  const Bounds own{divide_down(clipped(std::min(one, other)), kStepNanovolts),
                   divide_up(clipped(std::max(one, other)), kStepNanovolts)};
  if (now_ - start_ >= 2 * kTick) return own;
  return {std::min(own.least, earlier_.least), std::max(own.most, earlier_.most)};
}

std::int64_t SenseInput::clipped(Voltage level) const {
  if (flaw_ == Flaw::Unclipped) return level.nanovolts;
  return std::clamp(level.nanovolts, -full_scale_, full_scale_);
}

/// Of the present load, over at most a tick.
std::int64_t SenseInput::area(Duration from, Duration to) const {
  from -= start_;
  to -= start_;
  if (const auto* pulses = std::get_if<Pulses>(&load_)) {
    const auto on_until = [&](Duration time) {
      return time / pulses->period * pulses->on + std::min(time % pulses->period, pulses->on);
    };
    const Duration on = on_until(to) - on_until(from);
    return clipped(pulses->level) * on.count() + clipped(pulses->rest) * (to - from - on).count();
  }
  if (const auto* ramp = std::get_if<Ramp>(&load_)) {
    const Duration end = std::clamp(ramp->over, from, to);
    return ramp_area(*ramp, from, end) + clipped(ramp->to) * (to - end).count();
  }
  return clipped(std::get<Voltage>(load_)) * (to - from).count();
}

/// The trapezium under the line, less what stands out of the range at either end.
std::int64_t SenseInput::ramp_area(const Ramp& ramp, Duration from, Duration to) const {
  using Real = long double;
  const Real slope = static_cast<Real>(ramp.to.nanovolts - ramp.from.nanovolts) / ramp.over.count();
  const Real first = ramp.from.nanovolts + slope * from.count();
  const Real last = ramp.from.nanovolts + slope * to.count();
  const auto mean_above_zero = [](Real one, Real other) -> Real {
    const Real low = std::min(one, other), high = std::max(one, other);
    if (high <= 0) return 0;
    return low >= 0 ? (low + high) / 2 : high * high / (2 * (high - low));
  };
  Real mean = (first + last) / 2;
  if (flaw_ != Flaw::Unclipped) {
    mean -= mean_above_zero(first - full_scale_, last - full_scale_);
    mean += mean_above_zero(-first - full_scale_, -last - full_scale_);
  }
  return std::llround(mean * (to - from).count());
}

std::int64_t SenseInput::flawed(std::int64_t tick_area) const {
  const auto most = full_scale_ * kTick.count();
  switch (flaw_) {
    case Flaw::Gain: return tick_area + tick_area / 20;
    case Flaw::Sampling: return area(now_ - Duration{1}, now_) * kTick.count();
    case Flaw::Unclipped: return std::clamp(tick_area, -most, most);
    default: return tick_area;
  }
}

}  // namespace bqemu::reference
