#pragma once

// Where a view opens.

#include "wave/bus_tracks.hpp"

namespace bqemu::wave {

/// Something that a view should show: a failed statement, a warning, a difference.
struct Subject {
  Duration start{}, end{};
  bool is_on_bus = true;  ///< false for a failed `pin` or `peek`
  std::size_t chip = 0;   ///< unless its transfer addresses another
};

struct Frame {
  Duration from{}, to{};
  Duration cursor{};
  std::size_t chip = 0;  ///< the one to unfold
  bool is_on_bus = true;
  bool shows_transfer = true;

  bool contains(Duration time) const { return time >= from && time <= to; }
};

/// One HDQ transfer, for a frame that has nothing to go by.
inline constexpr std::chrono::microseconds kPlainSpan{3700};

/// The subject with the whole of its transfers. The cursor is on the byte that matters.
Frame frame_of(const Subject& subject, const Timeline& timeline, const BusTracks& bus);

/// The first transfer that is not over by `time`.
Frame frame_from(Duration time, const Timeline& timeline, const BusTracks& bus);

}  // namespace bqemu::wave
