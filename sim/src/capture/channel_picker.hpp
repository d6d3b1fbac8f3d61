#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "bqemu/capture.hpp"

namespace bqemu::capture {

struct Channel {
  std::string name;
  std::string path;        // with its scopes; empty where the format has none
  std::size_t signal = 0;  // the same for two names of one signal
};

/// Takes the values of all channels, and passes on the changes of the one that is the bus: the one
/// asked for, else one with a bus's name, else the only one that changes.
///
/// Its errors have no location: the reader adds that.
class ChannelPicker {
 public:
  ChannelPicker(std::string wanted, std::function<void(const Level&)> report)
      : wanted_(std::move(wanted)), report_(std::move(report)) {}

  void declare(std::vector<Channel> channels);

  /// Whether the signal may be the bus.
  bool wants(std::size_t signal) const { return !named_ || signal == chosen_; }

  /// Later values are at this time. Of several at one time only the last counts.
  void advance(long double nanoseconds);
  void set(std::size_t signal, bool high);

  CaptureSummary finish();

 private:
  struct Signal {
    std::optional<Level> first;
    bool high = false;
  };

  std::vector<const Channel*> named(std::string_view name) const;
  void choose_by_name(const std::vector<const Channel*>& matches);
  void flush();
  std::string name_of(std::size_t signal) const;
  std::string choices(const std::vector<const Channel*>& channels) const;

  std::string wanted_;
  std::function<void(const Level&)> report_;
  std::vector<Channel> channels_;
  std::vector<Signal> signals_;
  std::optional<std::size_t> chosen_;
  bool named_ = false;
  std::optional<Duration> start_;
  Duration now_{};
  std::optional<bool> reported_;
};

}  // namespace bqemu::capture
