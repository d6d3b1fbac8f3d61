#include "capture/formats/analog_track.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "bqemu/error.hpp"

namespace bqemu::capture {
namespace {

using namespace std::chrono_literals;

// Fractions of the swing. An edge counts once it has passed the far threshold.
constexpr double kFallen = 0.35, kMiddle = 0.5, kRisen = 0.65, kRiseFrom = 0.1, kRiseTo = 0.9;

// A 1.8 V bus behind a 10:1 probe that the oscilloscope does not know of still counts.
constexpr double kLeastSwingVolts = 0.15;

// A wire that never moves is high from here on: between the bq2016's V(ILS) and V(IHS).
constexpr double kSteadyHighVolts = 1.25;

// A wire without an edge that moves by more than this carries something other than noise.
constexpr double kMostNoiseVolts = 1;

// Fewer samples than this may all lie on an edge.
constexpr int kLastingSamples = 5;

// The histogram of the voltages. A level is two bins wide, so that it need not lie in the middle.
constexpr std::size_t kBins = 32;

struct Bin {
  double count = 0, sum = 0;
  double steady = 0;  // of the samples, those that are like the two before them

  Bin operator+(const Bin& more) const {
    return {count + more.count, sum + more.sum, steady + more.steady};
  }
  double volts() const { return sum / std::max(count, 1.0); }
};

// The fullest level, and its share of the samples.
std::pair<double, double> find_level(std::span<const Bin> bins) {
  Bin fullest;
  for (std::size_t i = 1; i < bins.size(); ++i)
    fullest = std::ranges::max(fullest, bins[i - 1] + bins[i], {}, &Bin::count);
  return {fullest.volts(), fullest.count / std::accumulate(bins.begin(), bins.end(), Bin{}).count};
}

// The highest level at which the wire stays, between the low and the top quarter. However slowly it
// rises, it spends no less time a little higher up, so a rise makes no such level.
std::optional<double> find_weak_low(std::span<const Bin> bins, double low, double high) {
  double valley = HUGE_VAL;
  for (std::size_t top = kBins - 1; top > 1; --top) {
    const Bin here = bins[top] + bins[top - 1];
    valley = std::min(valley, here.steady);
    if (here.steady < kLastingSamples * (1 + 2 * valley) || bins[top - 2].steady > bins[top].steady)
      continue;
    const double fraction = (here.volts() - low) / (high - low);
    if (fraction < 0.75) return fraction > 0.125 ? std::optional(here.volts()) : std::nullopt;
  }
  return std::nullopt;
}

}  // namespace

void SampleSpacing::note(Duration time) {
  if (count_ > 0 && time == last_) return;
  if (count_++ == 0) {
    first_ = time;
  } else {
    shortest_ = std::min(shortest_, time - last_);
    longest_ = std::max(longest_, time - last_);
  }
  last_ = time;
}

// Times are printed with few digits, so the steps differ somewhat. A few rows are even by chance.
Duration SampleSpacing::period() const {
  if (count_ < 16 || longest_ > 2 * shortest_) return {};
  return (last_ - first_) / static_cast<std::int64_t>(count_ - 1);
}

AnalogTrack::AnalogTrack() : file_(std::tmpfile(), std::fclose) {
  if (!file_) throw InputError("cannot make a temporary file for the samples");
}

void AnalogTrack::add(Duration time, double volts) {
  const Sample sample{time, volts};
  if (std::fwrite(&sample, sizeof sample, 1, file_.get()) != 1)
    throw InputError("the temporary file for the samples is full");
  if (spacing_.count() == 0) recent_.fill(least_ = most_ = volts);
  spacing_.note(time);
  recent_.at(spacing_.count() % recent_.size()) = volts;
  auto sorted = recent_;
  std::ranges::sort(sorted);
  least_ = std::min(least_, sorted[sorted.size() / 2]);
  most_ = std::max(most_, sorted[sorted.size() / 2]);
}

void AnalogTrack::replay(const std::function<void(const Sample&)>& take) const {
  if (std::fflush(file_.get()) != 0) throw InputError("the temporary file for the samples is full");
  std::rewind(file_.get());
  for (Sample sample; std::fread(&sample, sizeof sample, 1, file_.get()) == 1;) take(sample);
}

AnalogTrack::Dwell AnalogTrack::find_dwell() const {
  const double middle = (least_ + most_) / 2, range = most_ - least_;
  if (range < kLeastSwingVolts) return {middle, middle};
  std::array<Bin, kBins> bins{};
  std::array<double, 2> before{};
  replay([&](const Sample& sample) {
    const double volts = sample.volts;
    if (volts < least_ || volts > most_) return;
    const auto [least, most] = std::minmax({before[0], before[1], volts});
    Bin& bin =
        bins.at(std::min(static_cast<std::size_t>((volts - least_) / range * kBins), kBins - 1));
    bin = bin + Bin{1, volts, most - least < range / 16 ? 1.0 : 0.0};  // within one level
    before = {before[1], volts};
  });
  const auto [low, low_share] = find_level(std::span(bins).first(kBins / 2));
  const auto [high, high_share] = find_level(std::span(bins).last(kBins / 2));

  // A slow rise smears only the high level. A sine gives each a share of a third, and noise less.
  if (std::max(low_share, high_share) > 0.4 && high - low >= std::max(kLeastSwingVolts, range / 3))
    return {low, high, true, find_weak_low(bins, low, high)};
  return range > kMostNoiseVolts ? Dwell{least_, most_} : Dwell{middle, middle};
}

AnalogLevels AnalogTrack::digitise(const Dwell& dwell,
                                   const std::function<void(const Level&)>& report,
                                   const std::function<void(Duration, Voltage)>& on_volts) const {
  const double floor = dwell.weak_low.value_or(dwell.low);
  const auto at = [&](double fraction) { return floor + fraction * (dwell.high - floor); };
  const bool even = spacing_.period() > 0ns;
  std::optional<Sample> last;
  bool high = false;
  Duration at_middle{}, rise_sum{};
  std::optional<Duration> rise_start;
  std::int64_t rises = 0;
  double reached = 0;                          // by the present low or high
  std::int64_t samples = 0, weak_samples = 0;  // of it

  replay([&](const Sample& sample) {
    if (on_volts) on_volts(sample.time, volts(sample.volts));
    if (!last) {
      high = sample.volts >= (dwell.swings ? at(kMiddle) : kSteadyHighVolts);
      report({sample.time, high});
    }
    const Sample before = last.value_or(sample);
    last = sample;
    const auto crossing = [&](double fraction) -> std::optional<Duration> {
      if ((before.volts < at(fraction)) == (sample.volts < at(fraction))) return std::nullopt;
      const Duration step = sample.time - before.time;
      if (!even && step > 2us) return sample.time;  // no edge is so slow: the old value has held
      const double part = (at(fraction) - before.volts) / (sample.volts - before.volts);
      return before.time + Duration{std::llround(part * static_cast<double>(step.count()))};
    };
    if (!dwell.swings) return;
    at_middle = crossing(kMiddle).value_or(at_middle);
    if (!high && sample.volts >= at(kRiseFrom) && before.volts < at(kRiseFrom))
      rise_start = crossing(kRiseFrom);
    if (high ? sample.volts < at(kFallen) : sample.volts > at(kRisen)) {
      high = !high;
      Level level{at_middle, high};
      if (samples >= kLastingSamples) level.volts_before = reached;
      if (high && weak_samples >= kLastingSamples) level.volts_before = floor;
      report(level);
      samples = weak_samples = 0;
      if (!high) rise_start.reset();
    }
    if (samples++ == 0 || high == (sample.volts > reached)) reached = sample.volts;
    if (dwell.weak_low && std::abs(sample.volts - floor) < (floor - dwell.low) / 4) ++weak_samples;
    if (rise_start && sample.volts >= at(kRiseTo)) {
      rise_sum += crossing(kRiseTo).value_or(sample.time) - *rise_start;
      ++rises;
      rise_start.reset();
    }
  });
  return {volts(dwell.low), volts(dwell.high),
          rises > 0 ? std::optional(rise_sum / rises) : std::nullopt};
}

}  // namespace bqemu::capture
