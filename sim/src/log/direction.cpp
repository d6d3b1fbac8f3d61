#include "log/direction.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace bqemu::logs {
namespace {

// Noise gives a log that only charges or only discharges a little of the other.
constexpr double kOneWayRatio = 20;

// A battery recovers when its load ends, so only a large rise speaks against a discharge.
constexpr double kTellingFall = 0.98, kSlightRise = 1.02, kTellingRise = 1.1;

// A battery's voltage follows a step of its current, at least one of this part of the current.
constexpr double kTellingStep = 0.3;
constexpr std::size_t kTellingMajority = 4;

constexpr Duration kProfilersLongestStep = std::chrono::milliseconds{10};

}  // namespace

void DirectionCheck::see(const LogSample& sample) {
  (sample.amperes > 0 ? in_ : out_) +=
      std::abs(sample.amperes) * static_cast<double>((sample.time - time_).count());
  time_ = sample.time;
  ++samples_;
  if (!sample.voltage || sample.voltage->nanovolts <= 0) return;
  if (!first_voltage_) first_voltage_ = sample.voltage;
  see_step(sample.amperes, *sample.voltage);
}

void DirectionCheck::see_step(double amperes, Voltage voltage) {
  const double step = amperes - last_amperes_;
  if (last_voltage_ && voltage != *last_voltage_ &&
      std::abs(step) > kTellingStep * std::max(std::abs(amperes), std::abs(last_amperes_))) {
    ++((step > 0) == (voltage > *last_voltage_) ? steps_for_ : steps_against_);
  }
  last_amperes_ = amperes;
  last_voltage_ = voltage;
}

std::optional<std::string> DirectionCheck::warning(const Columns& columns) const {
  const bool charges = in_ > out_ * kOneWayRatio, discharges = out_ > in_ * kOneWayRatio;
  if (columns.format->polarity == Polarity::kLoadPositive) {
    if (in_ <= out_) return std::nullopt;
    return fmt::format(
        "positive current is taken as discharge, as {} writes it, but most of it is negative: give "
        "--charge-positive if the leads were swapped, or --discharge-positive",
        columns.format->name);
  }

  const Voltage first = first_voltage_.value_or(Voltage{1}), last = last_voltage_.value_or(first);
  const double change = last.volts() / first.volts();
  const bool like_profiler = columns.measures_load || columns.current.unit->scale < 1e-4L ||
                             time_ <= kProfilersLongestStep * static_cast<Duration::rep>(samples_);
  const std::string whole =
      fmt::format("the whole log counts as {}, but ", charges ? "charge" : "discharge");
  std::string evidence;
  if ((charges && change < kTellingFall) || (discharges && change > kTellingRise)) {
    evidence =
        fmt::format("{}the voltage goes from {} to {}", whole, to_string(first), to_string(last));
  } else if (steps_against_ >= kTellingMajority * (steps_for_ + 1)) {
    evidence = "the voltage falls when the current rises, as it does under a load";
  } else if (charges && change < kSlightRise && like_profiler) {
    evidence = whole + "it looks like the measurement of a load";
  } else {
    return std::nullopt;
  }
  return evidence +
         ": give --discharge-positive if positive current is discharge, or else --charge-positive";
}

}  // namespace bqemu::logs
