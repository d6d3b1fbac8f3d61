#pragma once

#include <cstddef>
#include <cstring>
#include <type_traits>
#include <vector>

#include "die_clocks.hpp"
#include "verilated/block_clocks.hpp"

namespace bqemu {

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

  /// The die must be in reset.
  void find_blocks(const RtlScope& die, std::string_view chip) {
    blocks_ = BlockClocks(die, chip, [this](Clocks clocks) { raise(triggers_for(clocks)); });
    for (const Clocks clocks : blocks_.by_wakes()) by_wakes_.push_back(triggers_for(clocks));
    inputs_ = triggers_for(blocks_.input_clock());
  }

  bool lets_blocks_rest() const { return blocks_.lets_blocks_rest(); }

  void clock_every_block() { raise(every_); }

  /// Only if lets_blocks_rest().
  void clock_inputs() { raise(inputs_); }

  /// Only on a tick, while the inputs stand still and the die asks for no clock.
  void clock_woken_blocks() { raise(by_wakes_[blocks_.wakes()]); }

 private:
  static auto triggers_of_root() {
    if constexpr (kAvailable) {
      return decltype(Root::__VnbaTriggered){};
    } else {
      return Clocks{};
    }
  }
  using Triggers = decltype(triggers_of_root());

  // The first versions of Verilator 5 have a bool for each trigger. Later ones have a bit, in
  // classes whose methods keep changing but which hold nothing except 64-bit words.
  static Triggers triggers_for(Clocks clocks) {
    Triggers triggers{};
    if constexpr (alignof(Triggers) == alignof(bool)) {
      for (std::size_t i = 0; i < sizeof triggers; ++i) triggers.at(i) = (clocks >> i & 1) != 0;
    } else {
      static_assert(std::is_trivially_copyable_v<Triggers> && sizeof triggers >= sizeof clocks);
      std::memcpy(static_cast<void*>(&triggers), &clocks, sizeof clocks);
    }
    return triggers;
  }

  void raise(const Triggers& triggers) {
    if constexpr (kAvailable) {
      root_->__VnbaTriggered = triggers;
      run_clocked_logic(root_);
      // The next eval() must not see them.
      std::memset(static_cast<void*>(&root_->__VnbaTriggered), 0, sizeof triggers);
    }
  }

  Root* root_;
  BlockClocks blocks_;
  Triggers every_ = triggers_for(kEveryClock), inputs_{};
  std::vector<Triggers> by_wakes_;
};

}  // namespace bqemu
