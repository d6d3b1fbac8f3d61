#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "bqemu/host.hpp"

namespace bqemu::sweep {

/// Whether a host with this timing can interrupt a command, write a byte and read it back.
bool works(const ChipType& type, const HostTiming& timing);

/// In microseconds.
struct Range {
  double least, most;
};

/// One of the host's times.
struct Axis {
  std::string title;
  Duration HostTiming::* time;
  Range swept;
  Range window;  ///< the datasheet's; it ends with `swept` where the datasheet sets no limit
  bool logarithmic;
  std::vector<double> ticks;

  /// A share runs from 0 to 1 along the axis.
  double value_at(double share) const {
    return logarithmic ? swept.least * std::pow(swept.most / swept.least, share)
                       : std::lerp(swept.least, swept.most, share);
  }
  double share_of(double value) const {
    return logarithmic ? std::log(value / swept.least) / std::log(swept.most / swept.least)
                       : (value - swept.least) / (swept.most - swept.least);
  }
};

struct Panel {
  static constexpr int kColumns = 24, kRows = 16;

  std::string title;
  const ChipType* type;
  Axis x, y;
  std::vector<bool> working;  ///< at the middle of each cell, row by row from the bottom
};

/// An SVG with two panels to a row.
std::string plot(const std::vector<Panel>& panels);

}  // namespace bqemu::sweep
