#pragma once

#include <algorithm>

namespace bqemu {

/// The mean of a straight line from `first` to `last`, clipped to `limit` either way.
inline double clipped_mean(double first, double last, double limit) {
  const auto [low, high] = std::minmax(first, last);
  const double from = std::clamp(low, -limit, limit), to = std::clamp(high, -limit, limit);
  if (from == to) return from;
  const double within = (to - from) * (from + to) / 2;
  return (within + (high - to) * limit - (from - low) * limit) / (high - low);
}

}  // namespace bqemu
