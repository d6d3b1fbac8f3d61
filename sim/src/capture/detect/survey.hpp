#pragma once

#include <span>

#include "capture/detect/interpreter.hpp"

namespace bqemu::capture {

/// What the start of a capture shows when it is read one way up, whatever its bus.
struct Survey {
  /// `start` has at least one level. `stated` is the file's own sample period, or 0.
  Survey(std::span<const Level> start, Duration until, Duration stated, bool upside_down);

  std::span<const Level> levels;
  Duration end;
  bool inverted;
  std::vector<Pulse> pulses;                  // without the spikes
  std::vector<Duration> lows, highs, cycles;  // of those
  monitor::Calibration sampling;              // its period, and the error of a time
  monitor::RawPulses raw;
  bool may_rest_low = false;
};

}  // namespace bqemu::capture
