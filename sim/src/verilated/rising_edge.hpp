#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "die_clocks.hpp"
#include "verilated/rtl_scope.hpp"

namespace bqemu {

/// A set of a die's clocks. probes.vlt gives a block a clock of its own.
using Clocks = std::uint64_t;
inline constexpr Clocks kEveryClock = ~Clocks{0};

/// The fast clock. It clocks a Verilated die's registers, and evaluates the logic after them. That
/// leaves out the falling edge and the logic on the inputs, which are most of an eval().
///
/// Verilator has no call for this. So this class sets the model's triggers, which say which clocks
/// have risen, and calls the generated function that sim/cmake/fast_clock.cmake has found.
template <typename Die>
class RisingEdge {
 public:
  using Root = std::remove_pointer_t<std::remove_const_t<decltype(Die::rootp)>>;

  static constexpr bool kAvailable = requires(Root* root) {
    run_clocked_logic(root);
    root->__VnbaTriggered;
  };

  explicit RisingEdge(Root* root) : root_(root) {}

  void evaluate(Clocks clocks) {
    if constexpr (kAvailable) {
      set_triggers(root_->__VnbaTriggered, clocks);
      run_clocked_logic(root_);
      set_triggers(root_->__VnbaTriggered, 0);  // or the next eval() would see them
    }
  }

  /// Finds the clocks of some blocks by raising each clock alone. Give it one register of each
  /// block, which is about to change. The result is empty for a block on the die's main clock.
  template <std::size_t kBlocks>
  std::array<Clocks, kBlocks> find_clocks(const std::array<RtlScope::Reader, kBlocks>& registers) {
    std::array<Clocks, kBlocks> found{};
    for (Clocks clock = kMainClock << 1; clock <= kLastClock; clock <<= 1) {
      std::array<std::int64_t, kBlocks> before{};
      for (std::size_t i = 0; i < kBlocks; ++i) before[i] = registers[i]();
      evaluate(clock);
      for (std::size_t i = 0; i < kBlocks; ++i) found[i] |= registers[i]() != before[i] ? clock : 0;
    }
    return found;
  }

 private:
  static constexpr Clocks kMainClock = 1, kLastClock = 1 << 7;

  // The first versions of Verilator 5 have a bool for each trigger. Later ones have a bit, in
  // classes whose methods keep changing but which hold nothing except 64-bit words.
  template <typename Triggers>
  static void set_triggers(Triggers& triggers, Clocks clocks) {
    if constexpr (alignof(Triggers) == alignof(bool)) {
      for (std::size_t i = 0; i < sizeof triggers; ++i) triggers.at(i) = (clocks >> i & 1) != 0;
    } else {
      static_assert(std::is_trivially_copyable_v<Triggers> && sizeof triggers >= sizeof clocks);
      std::memcpy(static_cast<void*>(&triggers), &clocks, sizeof clocks);
    }
  }

  Root* root_;
};

}  // namespace bqemu
