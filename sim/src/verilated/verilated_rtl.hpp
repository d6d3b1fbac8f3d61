#pragma once

#include <verilated.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "bqemu/model.hpp"
#include "model/port_codes.hpp"

#ifdef BQEMU_COVERAGE
#include "save_coverage.hpp"
#endif

namespace bqemu {

/// Each one covers those before it.
enum class InputChange : std::uint8_t { None, Sampled, TicksOrBus, Any };

/// Owns one Verilated top with a `clk_i` port, in a context of its own so that threads share
/// nothing.
template <typename Top>
class VerilatedRtl {
 public:
  VerilatedRtl() {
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
    top_.reset();
    Verilated::threadContextp(Verilated::defaultContextp());  // other models go on
  }

  VerilatedRtl(const VerilatedRtl&) = delete;
  VerilatedRtl& operator=(const VerilatedRtl&) = delete;

  Top* operator->() const { return top_.get(); }

  /// Takes it that an input changes.
  Top* operator->() {
    unsettle();
    return top_.get();
  }

  /// For an input that a die looks at on gauge ticks alone, so that it wakes no block.
  Top* sampled_inputs() {
    change_ = std::max(change_, InputChange::Sampled);
    return top_.get();
  }

  /// Call after changing a variable by name.
  void unsettle() { change_ = InputChange::Any; }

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
    set_die_inputs(ticks, dq);
    clock();
    return die_response();
  }

  /// Sets these inputs of a die, and evaluates nothing. Returns what has changed since the last
  /// call.
  InputChange set_die_inputs(Ticks ticks, bool dq) {
    if (top_->us_tick_i != ticks.us || top_->gauge_tick_i != ticks.gauge || top_->dq_i != dq) {
      top_->us_tick_i = ticks.us;
      top_->gauge_tick_i = ticks.gauge;
      top_->dq_i = dq;
      change_ = std::max(change_, InputChange::TicksOrBus);
    }
    return std::exchange(change_, InputChange::None);
  }

  Response die_response() const {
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
  InputChange change_ = InputChange::Any;
  VerilatedContext context_;
  std::unique_ptr<Top> top_;
};

}  // namespace bqemu
