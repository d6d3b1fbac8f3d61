#pragma once

#include "capture/detect/survey.hpp"

namespace bqemu::capture {

struct Detection {
  Interpretation best;
  bool other_bus;  // the pulses are surely not of the bus that the user named
};

/// Decodes a capture's start in each way that is open, and picks the one that makes most sense of
/// it. `named` is the user's chip, or null.
Detection detect(const Survey& upright, const ChipType* named);

}  // namespace bqemu::capture
