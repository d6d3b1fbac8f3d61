#pragma once

#include <algorithm>

namespace bqemu {

/// The mean of a straight line from `first` to `last`, clipped to `least` and `most`.
inline double clipped_mean(double first, double last, double least, double most) {
  const auto [low, high] = std::minmax(first, last);
  const double from = std::clamp(low, least, most), to = std::clamp(high, least, most);
  if (from == to) return from;
  const double within = (to - from) * (from + to) / 2;
  return (within + (high - to) * most + (from - low) * least) / (high - low);
}

}  // namespace bqemu
