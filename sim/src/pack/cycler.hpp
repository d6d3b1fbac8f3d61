#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>

#include "bqemu/cell.hpp"

namespace bqemu {

/// Turns a queue of steps into pieces of steady current.
class Cycler {
 public:
  static constexpr std::size_t kMostSteps = 100'000;

  struct Piece {
    double amperes = 0;
    Duration length{};
  };

  /// How things stand at the start of a piece.
  struct Situation {
    Duration now{};
    const Cell* cell = nullptr;  // null for a pack without one
    Temperature temperature;
  };

  /// Hears why a step has been given up.
  using OnStop = std::function<void(const std::string& reason)>;

  /// Throws InputError if the queue is full.
  void add(CyclerStep step, OnStop on_stop);
  void clear();
  std::size_t steps_left() const { return queue_.size(); }

  /// The step that runs has no time limit, and so is given up when the cell is full or empty.
  bool waits_for_a_limit() const { return !queue_.empty() && !queue_.front().step.time; }

  /// Call as each piece ends. Nothing once every step has ended or been given up.
  std::optional<Piece> next_piece(const Situation& situation);

 private:
  struct Entry {
    CyclerStep step;
    OnStop on_stop;
  };

  std::deque<Entry> queue_;
  std::optional<Duration> started_;  // of the first step
  std::optional<Duration> ends_;     // when it reaches its voltage, once that is known
};

}  // namespace bqemu
