#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "bqemu/driver.hpp"
#include "bqemu/replay.hpp"
#include "replay/svg_plot.hpp"

namespace bqemu {

/// What the host found at one time, and where the log stood.
struct Poll {
  double seconds = 0;
  double amperes = 0;
  double log_mah_in = 0, log_mah_out = 0;
  decltype(ReplayResult::registers) registers;
  decltype(ReplayResult::figures) figures;

  /// The register or figure of this name.
  double value(std::string_view name) const;
};

/// The part of a replay that differs between chips.
class Recorder {
 public:
  virtual ~Recorder() = default;

  /// Reads the chip. Adds the same registers and figures every time.
  virtual void read(Driver& driver, Poll& poll) = 0;

  /// What the plot shows below the current.
  virtual std::vector<Panel> panels(const std::vector<Poll>& polls) const = 0;
};

/// For any chip that has counters.
std::unique_ptr<Recorder> make_counter_recorder(Resistance rsense);

std::unique_ptr<Recorder> make_bq2016_recorder(Resistance rsense);

/// A line through `value(poll)`.
template <typename Value>
Series series_of(std::string name, int colour, const std::vector<Poll>& polls, Value value) {
  Series series{std::move(name), {}, colour};
  for (const Poll& poll : polls) series.points.push_back({poll.seconds, value(poll)});
  return series;
}

}  // namespace bqemu
