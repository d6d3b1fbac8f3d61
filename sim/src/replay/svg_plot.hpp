#pragma once

#include <string>
#include <vector>

namespace bqemu {

struct Point {
  double seconds, value;
};

struct Series {
  std::string name;
  std::vector<Point> points;
  int colour = 0;  ///< one of eight
  bool dashed = false;
};

struct Panel {
  std::string title;  ///< with the unit
  std::vector<Series> series;
  bool lanes = false;  ///< each series is a flag, drawn as bars in a lane of its own
};

/// Panels one above the other, over a shared time axis from 0 to `seconds`.
std::string svg_plot(const std::string& title, const std::string& subtitle, double seconds,
                     const std::vector<Panel>& panels);

}  // namespace bqemu
