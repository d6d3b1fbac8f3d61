#pragma once

#include <functional>
#include <vector>

#include "verilated/rtl_scope.hpp"

namespace bqemu {

/// A set of a die's clocks, as a bit for each of Verilator's triggers.
using Clocks = std::uint64_t;
inline constexpr Clocks kEveryClock = ~Clocks{0};

/// Says which blocks of a die can change on the coming clock, by the chip's list of blocks
/// (chips/<chip>.clocks). The build gives each of them a clock of its own.
class BlockClocks {
 public:
  /// Every block is always clocked.
  BlockClocks() = default;

  /// The die must be in reset. `raise` evaluates a rising edge of some of its clocks. If this
  /// Verilator has not given each block one clock of its own, every block is always clocked.
  BlockClocks(const RtlScope& die, std::string_view chip, const std::function<void(Clocks)>& raise);

  bool lets_blocks_rest() const { return !signals_.empty(); }

  /// The signals that wake blocks, as they are now: an index into by_wakes().
  std::size_t wakes() const {
    std::size_t bits = 0;
    for (const std::uint8_t* signal : signals_) bits = 2 * bits + *signal;
    return bits;
  }

  const std::vector<Clocks>& by_wakes() const { return by_wakes_; }

 private:
  std::vector<const std::uint8_t*> signals_;
  std::vector<Clocks> by_wakes_{kEveryClock};
};

}  // namespace bqemu
