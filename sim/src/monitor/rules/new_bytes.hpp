#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>

#include "bqemu/monitor.hpp"

namespace bqemu::monitor {

/// Tells which bytes of a transfer are new, when it is shown again as it grows.
class NewBytes {
 public:
  /// The index of the first byte that no earlier call has seen.
  std::size_t take(const Transfer& transfer) {
    if (std::exchange(start_, transfer.start) != transfer.start) seen_ = 0;
    return std::exchange(seen_, std::max(seen_, transfer.data.size()));
  }

 private:
  Duration start_{};
  std::size_t seen_ = 0;
};

}  // namespace bqemu::monitor
