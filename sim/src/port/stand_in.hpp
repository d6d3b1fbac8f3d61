#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "bqemu/board.hpp"
#include "bqemu/host.hpp"
#include "bqemu/script.hpp"

namespace bqemu {

/// Runs a script on a real wire. A bench without a chip stands in for the battery: its time follows
/// the wall clock or a board's gauge time, and its load goes to that board.
class StandIn {
 public:
  /// Is called several times a second, and may throw to end the run.
  using Heed = std::function<void(Duration elapsed)>;

  /// `board` may be null.
  StandIn(Host& host, Board* board, Heed heed);

  /// The board gets its own settings back afterwards, after an error too.
  void run(const Script& script, const std::function<void(const Reading&)>& report,
           ScriptResult& result);

  /// These are of the last run. A wait overruns if the PC stalls while the board runs fast.
  Duration elapsed() const { return elapsed_; }
  Duration longest_overrun() const { return longest_overrun_; }

 private:
  class Inputs;

  Duration now();
  void wait_until(Duration time);
  void hurry_until(Duration time);
  void give(const BoardSettings& settings);

  Host& host_;
  Board* board_;
  Heed heed_;
  BoardSettings settings_;  // as the board has them
  bool has_gauge_time_ = false;
  std::optional<Duration> origin_;  // the next look at the clock sets it
  Duration elapsed_{}, longest_overrun_{};
};

}  // namespace bqemu
