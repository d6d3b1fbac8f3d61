#pragma once

#include <verilated.h>

#include <memory>
#include <type_traits>

#include "bqemu/model.hpp"
#include "models/port_codes.hpp"

#ifdef BQEMU_COVERAGE
#include "tools/coverage/save_coverage.hpp"
#endif

namespace bqemu {

/// Owns one Verilated top with a `clk_i` port, in a context of its own so that threads share
/// nothing.
template <typename Top>
class VerilatedRtl {
 public:
  using Root = std::remove_pointer_t<std::remove_const_t<decltype(Top::rootp)>>;

  /// The generated function `..._eval_nba`: the registers, and the logic after them.
  using RisingEdge = void (*)(Root*);

  explicit VerilatedRtl(RisingEdge rising_edge = nullptr) : rising_edge_(rising_edge) {
    context_.threads(1);
    top_ = std::make_unique<Top>(&context_, "rtl");
  }

  ~VerilatedRtl() {
    // The model's scopes unregister from the thread's context.
    Verilated::threadContextp(&context_);
    top_->final();
#ifdef BQEMU_COVERAGE
    save_coverage(context_);
#endif
  }

  VerilatedRtl(const VerilatedRtl&) = delete;
  VerilatedRtl& operator=(const VerilatedRtl&) = delete;

  Top* operator->() const { return top_.get(); }

  /// Takes it that an input changes.
  Top* operator->() {
    unsettle();
    return top_.get();
  }

  /// Call after changing a variable by name.
  void unsettle() { settled_ = false; }

  const VerilatedContext& context() const { return context_; }

  void clock() {
    unsettle();
    top_->clk_i = 0;
    top_->eval();
    top_->clk_i = 1;
    top_->eval();
  }

  /// For a top with `rst_i`.
  void reset() {
    top_->rst_i = 1;
    clock();
    clock();
    top_->rst_i = 0;
  }

  /// For a top with the ports of a `*_die` module, once it has been reset.
  Response clock_die(Ticks ticks, bool dq) {
    const bool same_inputs = settled_ && top_->us_tick_i == ticks.us &&
                             top_->gauge_tick_i == ticks.gauge && top_->dq_i == dq;
    if (!same_inputs || !clock_registers_alone()) {
      top_->us_tick_i = ticks.us;
      top_->gauge_tick_i = ticks.gauge;
      top_->dq_i = dq;
      clock_without_falling_edge();
      settled_ = true;
    }
    const Need idle_need = top_->need_us_o ? Need::Microsecond : Need::GaugeTick;
    return {top_->dq_pull_o != 0, top_->need_clock_o ? Need::Clock : idle_need};
  }

  /// For a top with `rst_i` and the flash image port. Leaves it in reset.
  void load_flash(const FlashImage& image) {
    constexpr std::uint32_t kValidWrite = 0b11 << 16;
    reset();
    top_->rst_i = 1;
    for (std::uint32_t address = 0; address < image.size(); ++address) {
      top_->image_i = kValidWrite | address << 8 | image[address];
      clock();
    }
    top_->image_i = 0;
  }

 private:
  // Verilator has no call for either of these two short cuts, so they use what a version names its
  // insides. With a version that they do not know, every clock is evaluated in full.

  // A die does nothing on the falling edge, and evaluating it is a fifth of the work.
  void clock_without_falling_edge() {
    static_assert(requires { top_->rootp->clk_i; }, "include the model's ___024root.h");
    if constexpr (requires { top_->rootp->__Vtrigrprev__TOP__clk_i; }) {
      top_->rootp->__Vtrigrprev__TOP__clk_i = 0;
      top_->eval();
    } else if constexpr (requires { top_->rootp->__Vtrigprevexpr___TOP__clk_i__0; }) {
      top_->rootp->__Vtrigprevexpr___TOP__clk_i__0 = 0;
      top_->eval();
    } else {
      clock();
    }
  }

  // Mostly one tick follows another with the same inputs, and the logic on those is settled
  // already.
  bool clock_registers_alone() {
    if (rising_edge_ == nullptr) return false;
    auto& triggers = top_->rootp->__VnbaTriggered;
    if constexpr (requires { triggers.at(0) = true; } && sizeof triggers == sizeof(bool)) {
      triggers.at(0) = true;
    } else if constexpr (requires { triggers.set(0, true); }) {
      triggers.set(0, true);
    } else {
      return false;
    }
    rising_edge_(top_->rootp);
    return true;
  }

  RisingEdge rising_edge_;
  bool settled_ = false;  // no input has changed since the last clock_die()
  VerilatedContext context_;
  std::unique_ptr<Top> top_;
};

}  // namespace bqemu
