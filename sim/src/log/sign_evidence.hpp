#pragma once

#include <cmath>
#include <utility>

#include "log/columns.hpp"

namespace bqemu::logs {

/// Watches a log whose sign is only assumed, for evidence that the assumption is wrong.
class SignEvidence {
 public:
  explicit SignEvidence(const Columns& columns) : columns_(columns) {
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (const int trend = charge_trend(names_[i])) counters_.push_back({i, trend});
    }
  }

  void see(const LogSample& sample, const CellRow& row) {
    const double amperes = sample.amperes, step = amperes - last_amperes_;
    const Duration span = sample.time - std::exchange(time_, sample.time);
    (amperes > 0 ? in_ : out_) += std::abs(amperes) * static_cast<double>(span.count());
    ++samples_;
    for (Witness& counter : counters_) {
      const std::optional<long double> figure = parse_plain_number(row[counter.index]);
      if (figure) counter.hear(std::abs(static_cast<double>(*figure)), amperes);
    }
    if (!sample.voltage || sample.voltage->nanovolts <= 0) return;
    if (!voltage_.last) first_volts_ = sample.voltage->volts();
    const double larger =
        std::max(std::abs(amperes), std::abs(std::exchange(last_amperes_, amperes)));
    voltage_.hear(sample.voltage->volts(), std::abs(step) > kTellingStep * larger ? step : 0);
  }

  bool mostly_charges() const { return in_ > out_; }

  /// What shows that positive current is not charge. Empty if nothing does.
  std::string against_charge() const {
    for (const Witness& counter : counters_) {
      if (counter.contrary <= kTellingMajority * counter.agreeing + 1) continue;
      return "the log's own " + quote(names_[counter.index]) +
             " shows the charge flowing the other way";
    }
    const bool charges = in_ > out_ * kOneWayRatio, discharges = out_ > in_ * kOneWayRatio;
    const double last = voltage_.last.value_or(0), change = voltage_.last ? last / first_volts_ : 1;
    const std::string whole = charges ? "the whole log counts as charge, but "
                                      : "the whole log counts as discharge, but ";
    if ((charges && change < kTellingFall) || (discharges && change > kTellingRise)) {
      return whole + "the voltage goes from " + to_string(volts(first_volts_)) + " to " +
             to_string(volts(last));
    }
    if (voltage_.contrary >= kTellingMajority * (voltage_.agreeing + 1)) {
      return "the voltage falls when the current rises, as it does under a load";
    }
    // Profilers measure a load, in uA or nA, quickly, and often with its energy in joules.
    const bool like_profiler =
        columns_[kCurrent]->scale < 1e-4L || time_ <= kProfilersLongestStep * samples_ ||
        has_word(names_[columns_[kCurrent]->index],
                 "load draw drawn consumption consumed supply dut main idd icc") ||
        has_heading(names_, "energyj energymj energyuj energyµj energynj");
    const bool like_load = charges && change < kSlightRise && like_profiler;
    return like_load ? whole + "it looks like the measurement of a load" : "";
  }

 private:
  // Noise gives a log that only charges or only discharges a little of the other.
  static constexpr double kOneWayRatio = 20;

  // A battery recovers when its load ends, so only a large rise speaks against a discharge.
  static constexpr double kTellingFall = 0.98, kSlightRise = 1.02, kTellingRise = 1.1;

  // A battery's voltage follows a step of its current, at least one of this part of the current.
  static constexpr double kTellingStep = 0.3;
  static constexpr std::int64_t kTellingMajority = 4;
  static constexpr Duration kProfilersLongestStep = std::chrono::milliseconds{10};

  // How often a figure has moved the way that the current pushes it, and how often against that.
  struct Witness {
    void hear(double figure, double push) {
      const double move = (figure - std::exchange(last, figure).value_or(figure)) * trend * push;
      if (move != 0) ++(move > 0 ? agreeing : contrary);
    }

    std::size_t index = 0;
    int trend = 1;
    std::optional<double> last;
    std::int64_t agreeing = 0, contrary = 0;
  };

  const Columns& columns_;
  const Cells& names_ = columns_.layout.names;
  double in_ = 0, out_ = 0;  // ampere-nanoseconds
  Duration time_{};
  std::int64_t samples_ = 0;
  std::vector<Witness> counters_;
  Witness voltage_;
  double first_volts_ = 0, last_amperes_ = 0;  // the latter at `voltage_.last`
};

}  // namespace bqemu::logs
