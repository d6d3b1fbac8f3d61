#pragma once

#include <array>
#include <functional>
#include <vector>

#include "verilated/rtl_scope.hpp"

namespace bqemu {

/// A set of a die's clocks, as a bit for each of Verilator's triggers.
using Clocks = std::uint64_t;
inline constexpr Clocks kEveryClock = ~Clocks{0};

/// Says which blocks of a die can change on the coming tick, by the chip's list of blocks
/// (chips/<chip>.clocks). The build gives each of them a clock of its own.
class BlockClocks {
 public:
  /// Every block is always clocked.
  BlockClocks() = default;

  /// The die must be in reset. `raise` evaluates a rising edge of some of its clocks. If this
  /// Verilator has not given each block one clock of its own, every block is always clocked.
  BlockClocks(const RtlScope& die, std::string_view chip, const std::function<void(Clocks)>& raise);

  bool lets_blocks_rest() const { return by_wakes_.size() > 1; }

  /// The clock that evaluates the logic on the bus, the ticks and the sampled inputs, and changes
  /// no register; see sim/cmake/input_clock.sv.in. Only if lets_blocks_rest().
  Clocks input_clock() const { return input_clock_; }

  /// The signals that wake blocks, as they are now: an index into by_wakes().
  std::size_t wakes() const {
    std::size_t bits = 0;
#pragma GCC unroll kMostSignals
    for (const std::uint8_t* signal : signals_) bits = 2 * bits + *signal;
    return bits;
  }

  const std::vector<Clocks>& by_wakes() const { return by_wakes_; }

 private:
  // They are read on every tick, and a loop of fixed length does that in half the time.
  static constexpr std::size_t kMostSignals = 6;
  static constexpr std::uint8_t kNoSignal = 0;

  std::array<const std::uint8_t*, kMostSignals> signals_{&kNoSignal, &kNoSignal, &kNoSignal,
                                                         &kNoSignal, &kNoSignal, &kNoSignal};
  std::vector<Clocks> by_wakes_{kEveryClock};
  Clocks input_clock_ = 0;
};

}  // namespace bqemu
