#pragma once

#include <span>

#include "capture/detect/interpreter.hpp"

namespace bqemu::capture {

/// The start of a capture, and what the user and the file say of it.
struct Excerpt {
  std::span<const Level> levels;  // at least one
  Duration end{};
  Duration sample_period{};
  const ChipType* type = nullptr;
  bool invert = false;
};

struct Detection {
  Interpretation best;
  bool other_bus = false;  // the pulses are surely not of the bus that the user named
  monitor::RawPulses raw{};
};

/// Decodes the excerpt in each way that is open, and picks the one that makes most sense of it.
Detection detect(const Excerpt& excerpt);

}  // namespace bqemu::capture
