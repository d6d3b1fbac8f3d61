#pragma once

#include <fmt/format.h>

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "bqemu/error.hpp"
#include "capture/formats/analog_track.hpp"

namespace bqemu::capture {

/// Throws InputError if `count` is over the limit. The limit and then `more` fill in `cause`.
void check_limit(std::uint64_t count, std::uint64_t most, const char* cause, const auto&... more) {
  if (count > most) throw InputError(fmt::format(fmt::runtime(cause), most, more...));
}

struct Channel {
  std::string name;
  std::string path;        // with its scopes; empty where the format has none
  std::size_t signal = 0;  // the same for two names of one signal
  bool analog = false;
};

/// Takes a level, and the sample period as far as that is known by then.
using LevelReport = std::function<void(const Level&, Duration sample_period)>;

/// Takes the values of all channels, and passes on the changes of the one that is the bus: the one
/// asked for, else one with a bus's name, else the only logic channel that changes, else the only
/// analog one that swings.
///
/// Its errors have no location: the reader adds that.
class ChannelPicker {
 public:
  ChannelPicker(const CaptureSource& source, LevelReport report)
      : source_(source), report_(std::move(report)) {}

  const std::string& wanted() const { return source_.channel; }
  void declare(std::vector<Channel> channels);

  /// Times are no finer than this.
  void set_resolution(long double nanoseconds);

  /// Whether the signal may be the bus.
  bool wants(std::size_t signal) const { return !named_ || signal == chosen_; }

  /// Whether an analog channel may still turn out to be the bus.
  bool wants_volts() const { return !chosen_ || signals_[*chosen_].analog; }

  /// Later values are at this time. Of several at one time only the last counts.
  void advance(long double nanoseconds);
  void set(std::size_t signal, bool high);
  void set_unknown(std::size_t signal);

  /// Values do not count while a simulator's dump is off, and a pulse that this cuts is left out.
  void set_recording(bool recording);

  /// A logic channel that has not changed becomes an analog one, whose 0 or 1 so far was in volts.
  bool turn_analog(std::size_t signal, double volts_of_one);
  void set_volts(std::size_t signal, double volts) { set_volts(signal, now_, volts); }

  /// For a format that has one channel after the other.
  void set_volts(std::size_t signal, Duration time, double volts);

  CaptureSummary finish();

 private:
  struct Signal {
    std::optional<Level> first;
    bool high = false, unknown = false, changed = false, analog = false;
  };

  std::vector<Channel> named(std::string_view name) const;
  void choose(std::size_t signal);
  void choose_at_end();
  void flush();
  Duration sample_period() const;
  std::string name_of(std::size_t signal) const;
  std::string choices(const std::vector<Channel>& channels) const;

  const CaptureSource& source_;
  LevelReport report_;
  std::vector<Channel> channels_;
  std::vector<Signal> signals_;
  std::map<std::size_t, AnalogTrack> tracks_;
  std::uint64_t analog_samples_ = 0, changes_ = 0;
  std::optional<std::size_t> chosen_;
  bool named_ = false, recording_ = true, in_cut_pulse_ = false;
  std::optional<Duration> start_;
  Duration now_{}, resolution_{};
  SampleSpacing rows_;
  std::optional<Level> passed_on_, held_;  // the latter waits for the next, in case it is cut
};

}  // namespace bqemu::capture
