#include "capture/formats/analog_track.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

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

constexpr std::size_t kBins = 256;

struct Bin {
  double count = 0, sum = 0;
};

struct Peak {
  double volts = 0;
  std::size_t quartile_bins = 0;  // how far the middle half of the samples is spread
};

Peak find_peak(std::span<const Bin> bins) {
  constexpr std::size_t kWindow = kBins / 16;
  Bin fullest;
  for (std::size_t first = 0; first + kWindow <= bins.size(); ++first) {
    Bin window;
    for (const Bin& bin : bins.subspan(first, kWindow))
      window = {window.count + bin.count, window.sum + bin.sum};
    if (window.count > fullest.count) fullest = window;
  }
  double total = 0, below = 0;
  for (const Bin& bin : bins) total += bin.count;
  Peak peak{fullest.count > 0 ? fullest.sum / fullest.count : 0};
  for (const Bin& bin : bins) {
    below += bin.count;
    if (below > total / 4 && below < total * 3 / 4) ++peak.quartile_bins;
  }
  return peak;
}

// The highest level under the top quarter at which the wire stays. However slowly it rises, it
// spends no less time a little higher up, so a rise makes no such level.
std::optional<double> find_weak_low(std::span<const Bin> steady, double low, double high) {
  constexpr std::size_t kWindow = kBins / 16;
  const auto window = [&](std::size_t first) {
    Bin all;
    for (const Bin& bin : steady.subspan(first, kWindow))
      all = {all.count + bin.count, all.sum + bin.sum};
    return all;
  };
  double valley = window(kBins - kWindow).count;
  for (std::size_t first = kBins - kWindow; first > 0; --first) {
    const Bin here = window(first);
    valley = std::min(valley, here.count);
    if (here.count < kLastingSamples * (1 + 2 * valley) || window(first - 1).count > here.count)
      continue;
    const double level = here.sum / here.count, fraction = (level - low) / (high - low);
    if (fraction < 0.75) return fraction > 0.125 ? std::optional(level) : std::nullopt;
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

// Times are printed with few digits, so the steps differ somewhat.
Duration SampleSpacing::period() const {
  if (count_ < 16 || longest_ > 2 * shortest_) return {};
  return (last_ - first_) / static_cast<std::int64_t>(count_ - 1);
}

AnalogTrack::AnalogTrack() : file_(std::tmpfile(), std::fclose) {
  if (!file_) throw InputError("cannot make a temporary file for the samples");
}

void AnalogTrack::add(Duration time, double volts) {
  const Sample sample{time, volts};
  if (std::fwrite(&sample, sizeof sample, 1, file_.get()) != 1) {
    throw InputError("the temporary file for the samples is full");
  }
  const std::uint64_t before = spacing_.count();
  spacing_.note(time);
  std::shift_left(recent_.begin(), recent_.end(), 1);
  recent_.back() = sample;

  if (before + 1 >= recent_.size()) {
    auto sorted = recent_;
    std::ranges::sort(sorted, {}, &Sample::volts);
    volts = sorted[sorted.size() / 2].volts;
  }
  const bool first = before == 0 || before + 1 == recent_.size();
  least_ = first ? volts : std::min(least_, volts);
  most_ = first ? volts : std::max(most_, volts);
}

void AnalogTrack::replay(const std::function<void(const Sample&)>& take) const {
  if (std::fflush(file_.get()) != 0) throw InputError("the temporary file for the samples is full");
  std::rewind(file_.get());
  std::vector<Sample> chunk(4096);
  while (const std::size_t size =
             std::fread(chunk.data(), sizeof(Sample), chunk.size(), file_.get())) {
    for (const Sample& sample : std::span(chunk).first(size)) take(sample);
  }
}

AnalogTrack::Dwell AnalogTrack::find_dwell() const {
  const double middle = (least_ + most_) / 2, bin_volts = (most_ - least_) / kBins;
  if (most_ - least_ < kLeastSwingVolts) return {middle, middle};
  std::array<Bin, kBins> bins{}, steady{};
  std::array<double, 2> before{};
  replay([&](const Sample& sample) {
    const double place = std::clamp((sample.volts - least_) / bin_volts, 0.0, kBins - 1.0);
    const auto count_in = [&](std::array<Bin, kBins>& all) {
      Bin& bin = all.at(static_cast<std::size_t>(place));
      bin = {bin.count + 1, bin.sum + std::clamp(sample.volts, least_, most_)};
    };
    count_in(bins);
    const auto [least, most] = std::minmax({before[0], before[1], sample.volts});
    if (most - least < (most_ - least_) / 16) count_in(steady);
    before = {before[1], sample.volts};
  });
  const Peak low = find_peak(std::span(bins).first(kBins / 2)),
             high = find_peak(std::span(bins).last(kBins / 2));

  // A slow rise smears the high level, but noise alone smears both.
  const double swing = high.volts - low.volts;
  const double spread =
      bin_volts * static_cast<double>(std::min(low.quartile_bins, high.quartile_bins));
  const bool swings = swing >= std::max({kLeastSwingVolts, 5 * spread, (most_ - least_) / 3});
  if (swings) return {low.volts, high.volts, true, find_weak_low(steady, low.volts, high.volts)};
  return most_ - least_ > kMostNoiseVolts ? Dwell{least_, most_} : Dwell{middle, middle};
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
      if (!even && step > 2us) return sample.time;  // rows at changes only: the old value has held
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
