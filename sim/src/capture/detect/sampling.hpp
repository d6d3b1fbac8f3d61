#pragma once

#include <span>

#include "monitor/decode/pulse.hpp"

namespace bqemu::capture {

struct Sampling {
  Duration period{};  // 0 if it is not known
  Duration error{};   // how far a time between two edges may be off
};

/// From the grid on which the edges lie, and the period that the file states, if any.
Sampling find_sampling(std::span<const monitor::Pulse> pulses, Duration stated);

}  // namespace bqemu::capture
