// The shapes of the sense voltage, for every chip's scenarios.

#include <algorithm>

#include "generator.hpp"

namespace bqemu::reference {
namespace {

/// A third of a count, in steps times seconds.
constexpr double kSmallCharge = 30.0 * 3600 / 3;

Voltage of_steps(std::int64_t steps) {
  return {steps * kStepNanovolts};
}

}  // namespace

/// A load starts anywhere within a tick, and now and then on its very edge.
void Generator::add_phase() {
  if (percent(80)) return add(Wait{Duration{between(0, kTick.count())}});
  add(WaitForTick{Duration{percent(30) ? 0 : between(-2000, 2000)}});
}

/// Mostly where sampling would alias: at or near a multiple or a fraction of the tick or of 2 s.
Duration Generator::period() {
  if (percent(30)) return Duration{spread(2100, 8'000'000'000)};
  const Duration base = percent(60) ? kTick : Duration{2s};
  Duration exact = base;
  if (percent(50)) {
    exact /= percent(50) ? one_of({2, 5, 10, 25, 125, 625, 3125}) : spread(2, 4000);
  } else if (percent(50)) {
    exact *= base == kTick ? one_of({2, 3, 8, 90, 204, 205, 320}) : between(2, 3);
  }
  if (percent(50)) return exact;
  return exact + Duration{either_sign(spread(1, exact.count() / 50))};
}

void Generator::add_load(std::int64_t mean) {
  const auto shape = between(0, 9);
  const bool small = !percent(large_ripple_percent_);
  if (shape < 4) return add_ripple(mean, small);
  if (shape == 4) return add_noise(mean, small);
  if (shape == 5) {
    const auto from = mean * between(-100, 200) / 100;
    return add_ramp(from, mean, time(1us, 10s));
  }
  add_phase();
  set_steady(mean);
}

void Generator::add_ripple(std::int64_t mean, bool small) {
  const Duration cycle = period();
  Duration on = cycle / 2;
  if (percent(70)) {
    const auto longest = (cycle - 1us).count();
    on = Duration{percent(60) ? between(1000, longest) : spread(1000, longest)};
    if (percent(30)) on = cycle - on;
  }
  const double duty = to_seconds(on) / to_seconds(cycle);

  // A switched load rests at zero, and so never turns the VFC back.
  const bool switched = mean != 0 && percent(50);
  std::int64_t swing = switched ? std::llround(static_cast<double>(mean) / duty)
                                : either_sign(spread(100, 3 * full_scale()));
  const auto rest = [&] { return mean - std::llround(static_cast<double>(swing) * duty); };
  const auto too_large = [&] {
    const auto peak = std::max(std::abs(rest()), std::abs(rest() + swing));
    if (peak > std::max(small ? full_scale() : 3 * full_scale(), std::abs(mean))) return true;
    const double charge = static_cast<double>(std::abs(swing)) * to_seconds(on) * (1 - duty);
    return small && !switched && charge > kSmallCharge;
  };
  while (too_large()) swing /= 2;
  add_phase();
  add(Load{Pulses{of_steps(rest() + swing), of_steps(rest()), on, cycle}});
}

void Generator::add_ramp(std::int64_t from, std::int64_t to, Duration over) {
  add_phase();
  add(Load{Ramp{of_steps(from), of_steps(to), over}});
}

void Generator::add_noise(std::int64_t mean, bool small) {
  const auto longest = one_of<Duration>({20us, kTick / 4, 3 * kTick, 1s});
  const auto pieces = spread(8, 200);
  auto size = spread(100, 2 * full_scale());
  if (small) {
    const double walk = to_seconds(longest) * std::sqrt(static_cast<double>(pieces));
    size = std::min<std::int64_t>(size, std::llround(kSmallCharge / walk));
  }
  Noise noise;
  for (auto left = pieces; left > 0; --left) {
    noise.pieces.push_back(
        {of_steps(mean + between(-size, size)), Duration{between(1000, longest.count())}});
  }
  noise.pieces.push_back({of_steps(mean), 0s});
  add(std::move(noise));
}

void Generator::add_wild_load() {
  const auto level = [&] { return either_sign(spread(full_scale() / 100, 3 * full_scale())); };
  const auto first = level(), second = level();
  if (percent(20)) return add_noise(first, false);
  if (percent(40)) return add_ramp(first, second, time(1ms, longest_wait_));
  const Duration cycle = period();
  const Duration on{between(1000, (cycle - 1us).count())};
  add_phase();
  add(Load{Pulses{of_steps(first), of_steps(percent(50) ? 0 : second), on, cycle}});
}

}  // namespace bqemu::reference
