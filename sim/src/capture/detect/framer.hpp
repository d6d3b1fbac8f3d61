#pragma once

#include <functional>

#include "capture/detect/interpretation.hpp"

namespace bqemu::capture {

/// After a high this long, nothing that follows changes what came before.
inline constexpr std::chrono::milliseconds kLongestWait{10};

/// Finds whose turn each pulse is in, where the datasheet's times alone would mislead. It marks the
/// first of `pulses`, and says how many. If no pulse follows until `end`, that is all of them.
using Framer = std::function<std::size_t(std::span<Pulse*> pulses, std::optional<Duration> end)>;

/// Finds where transfers start and end, in a recording that starts at `start`.
Framer make_hdq_framer(const Interpretation& how, Duration start);

/// Finds late presence pulses.
Framer make_sdq_framer(const Interpretation& how);

}  // namespace bqemu::capture
