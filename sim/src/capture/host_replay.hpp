#pragma once

#include <optional>

#include "monitor/decode/decoder.hpp"

namespace bqemu::capture {

/// Plays a recorded host's part into a bench, and listens to the chips there.
class HostReplay {
 public:
  /// The capture's time `start` is the bench's present.
  HostReplay(Bench& bench, Duration start)
      : bench_(bench), offset_(bench.now() - start), recorded_(start), played_(bench.now()) {}

  /// Returns what the chips sent in the symbol's place: nothing if they were silent on HDQ, or if
  /// the symbol is the host's alone.
  std::optional<bool> play(const monitor::Symbol& symbol);

 private:
  Duration due(Duration recorded) const;
  void fall(Duration recorded);
  void release(Duration low);
  bool read_slot(const monitor::Symbol& symbol);
  std::optional<bool> listen(Duration recorded, Duration patience);

  Bench& bench_;
  Duration offset_;
  Duration recorded_, played_;  // the last fall, in the capture and on the bench
};

}  // namespace bqemu::capture
