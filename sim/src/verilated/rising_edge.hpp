#pragma once

#include <cstddef>
#include <type_traits>

namespace bqemu {

/// Clocks a Verilated die's registers, and evaluates the logic after them. That leaves out the
/// falling edge and the logic on the inputs, which are most of an eval().
///
/// Verilator has no call for this, so it takes the generated function `..._eval_nba`, and the
/// triggers that tell it which clocks have risen. A version may have neither.
template <typename Die>
class RisingEdge {
 public:
  using Root = std::remove_pointer_t<std::remove_const_t<decltype(Die::rootp)>>;
  using Function = void (*)(Root*);

  /// A bit for each trigger. probes.vlt gives the bus link one of its own.
  static constexpr unsigned kEveryClock = 0xFF, kLinkClock = 0b10;

  RisingEdge(Root* root, Function function) : root_(root), function_(function) {}

  bool available() const { return function_ != nullptr && (kAreBools || kAreBits); }

  template <unsigned kClocks>
  void evaluate() {
    auto& triggers = root_->__VnbaTriggered;
    if constexpr (kAreBools) {
      for (std::size_t i = 0; i < sizeof triggers; ++i) triggers.at(i) = (kClocks >> i & 1) != 0;
    } else if constexpr (kAreBits) {
      for (std::size_t i = 0; i < 8; ++i) triggers.set(i, (kClocks >> i & 1) != 0);
    }
    function_(root_);
    if constexpr (kAreBools || kAreBits) triggers.clear();  // or the next eval() would see them
  }

 private:
  static constexpr bool kAreBools = requires(Root root) {
    root.__VnbaTriggered.at(0) = true;
    root.__VnbaTriggered.clear();
  };
  static constexpr bool kAreBits = requires(Root root) { root.__VnbaTriggered.set(0, true); };

  Root* root_;
  Function function_;
};

}  // namespace bqemu
