#pragma once

// What the bq2016 makes of the sense voltage, with the phases of its VFC and measurements left
// open.

#include <algorithm>
#include <array>
#include <deque>

#include "allowances.hpp"
#include "sense_input.hpp"

namespace bqemu::reference {

/// Bounds the last measurement of the current: the mean over any 2 s that ended in the last 2 s.
class Bq2016Meter {
 public:
  void add_tick(std::int64_t area);

  /// The measurement that follows a start at once may be of any of these levels.
  void allow(Bounds levels) {
    means_.add(levels);
    levels_.add(levels);
  }

  /// In steps. The bounds are wider than need be if this is asked seldom.
  Bounds measured() { return means_.recent(ticks_); }

  /// The same for the current while SB was last sampled, which is the mean of one tick.
  Bounds at_sample() { return levels_.recent(ticks_); }

 private:
  /// The extremes of what the last measurement may have seen.
  class Extremes {
   public:
    void add(Bounds values) {
      fresh_ = {std::min(fresh_.least, values.least), std::max(fresh_.most, values.most)};
    }
    Bounds recent(std::int64_t tick);

   private:
    struct Entry {
      std::int64_t tick;
      Bounds values;
    };

    Bounds fresh_{INT64_MAX, INT64_MIN};  ///< since recent() was last called
    std::deque<Entry> entries_;
  };

  std::array<std::int64_t, allowance::kLongWindowTicks> areas_{};
  std::int64_t ticks_ = 0, sum_ = 0;
  Extremes means_, levels_;
};

/// The VFC's input over a short time, in pulses.
struct VfcStep {
  /// The longest that one may be. Nor may it hold a whole pulse.
  static constexpr double kLongest = 0.25;

  double seconds = 0;
  double net = 0;     ///< positive in the direction that is looked at
  double ripple = 0;  ///< what went both ways
};

/// The pulses of one direction that pass the digital filter, as a smooth flow. Whatever the VFC's
/// phase, an eager flow is ahead of the true count and any other is behind it.
///
/// A signed integrator pulses only as its input's integral makes a new high, or has climbed a whole
/// pulse from a low. A pulse passes if that headway came to a whole pulse within the window.
class PulseFlow {
 public:
  explicit PulseFlow(bool eager) : eager_(eager), backlash_(eager ? 0 : 1) { add_doubt(); }

  /// `window` is the longest time between pulses that pass.
  void run(const VfcStep& step, double window);

  /// In the last step.
  double passed() const { return passed_; }

  /// Eager: a pulse may have come within the window. Otherwise: one must have.
  bool open() const { return open_; }

  /// For a count that starts afresh in the middle of a flow.
  void add_doubt() { lead_ = eager_ ? allowance::kPulsesAhead : -allowance::kPulsesBehind; }

 private:
  static constexpr double kLongestWindow = 120;

  struct Mark {
    double time, headway_before;
  };

  double make_headway(const VfcStep& step);
  double headway_since(double time);

  bool eager_, open_ = false;
  double backlash_;  ///< to be made up before there is headway again
  double now_ = 0, headway_ = 0, lead_ = 0, passed_ = 0;
  double last_before_reversal_ = -kLongestWindow;
  std::deque<Mark> marks_;  ///< one for each step with headway
  std::size_t first_in_window_ = 0;
};

}  // namespace bqemu::reference
