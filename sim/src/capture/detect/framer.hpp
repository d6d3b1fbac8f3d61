#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <vector>

#include "capture/detect/pulse_statistics.hpp"

namespace bqemu::capture {

/// Looks ahead to find whose turn a pulse is in, where the datasheet's times alone would
/// mislead.
class Framer {
 public:
  /// After a high this long, nothing that follows changes what came before.
  static constexpr std::chrono::milliseconds kLongestWait{10};

  Framer(const PulseStatistics& statistics, std::function<void(const Pulse&)> pass_on)
      : statistics_(statistics), pass_on_(std::move(pass_on)) {}
  virtual ~Framer() = default;

  void take(const Pulse& pulse);

  /// The wire has been high until `time`, and no pulse follows soon.
  void flush(Duration time);

 protected:
  /// Gives roles to the first of `pulses_`, and says to how many: at least one.
  virtual std::size_t frame() = 0;

  /// How many pulses frame() wants to see.
  virtual std::size_t look_ahead() const = 0;

  /// From pulse `index` to the next, or to the last moment that is known.
  Duration gap_after(std::size_t index) const;

  bool is_reset(std::size_t index) const { return statistics_.is_reset(*pulses_[index]); }
  bool is_one(std::size_t index) const { return statistics_.is_one(*pulses_[index]); }

  const PulseStatistics& statistics_;
  std::vector<Pulse*> pulses_;  // those that wait, without the strays

 private:
  void pass_on_frame();

  std::function<void(const Pulse&)> pass_on_;
  std::deque<Pulse> waiting_;
  Duration known_until_{};
};

std::unique_ptr<Framer> make_hdq_framer(const PulseStatistics& statistics,
                                        std::function<void(const Pulse&)> pass_on);
std::unique_ptr<Framer> make_sdq_framer(const PulseStatistics& statistics,
                                        std::function<void(const Pulse&)> pass_on);

}  // namespace bqemu::capture
