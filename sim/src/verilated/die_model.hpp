#pragma once

#include <cmath>
#include <utility>

#include "verilated/block_probes.hpp"
#include "verilated/die_state.hpp"
#include "verilated/rising_edge.hpp"
#include "verilated/verilated_rtl.hpp"

namespace bqemu {

/// What all dies have in common, and how one part differs from the next.
template <typename Die>
class DieModel : public Model {
 public:
  Response clock(Ticks ticks, bool dq) override {
    if (!RisingEdge<Die>::kAvailable) return rtl_.clock_die(ticks, dq);
    const InputChange change = rtl_.set_die_inputs(ticks, dq);
    if (change == InputChange::Any || (change != InputChange::None && !traits_.fast_clock)) {
      std::as_const(rtl_)->eval();
    } else if (change != InputChange::None) {
      edge_.clock_inputs();
    }
    // Without warp a tick never follows another, so tests can hold warp against whole clocks.
    if (change <= InputChange::Sampled && ticks.us && std::as_const(rtl_)->need_clock_o == 0) {
      edge_.clock_woken_blocks();
    } else {
      edge_.clock_every_block();
    }
    return rtl_.die_response();
  }

  std::int64_t repeat_tick(std::int64_t most, std::span<const Voltage> means) override {
    if (!RisingEdge<Die>::kAvailable || (!means.empty() && !traits_.fast_clock)) return 0;
    Die& die = *std::as_const(rtl_).operator->();
    if (die.rst_i != 0 && die.need_us_o == 0) {  // without a supply nothing counts
      if (!means.empty()) set_mean_sense(means[static_cast<std::size_t>(most - 1)]);
      return most;
    }
    const auto response = [&die] {
      return die.need_clock_o << 2 | die.need_us_o << 1 | die.dq_pull_o;
    };
    const int before = response();
    std::int64_t count = 0;
    for (; count < most && response() == before; ++count) {
      if (count < std::ssize(means)) {
        die.sense_i = sense_code(means[static_cast<std::size_t>(count)]);
        edge_.clock_inputs();
      }
      edge_.clock_woken_blocks();
    }
    return count;
  }

  Response response() const final { return rtl_.die_response(); }

  std::optional<DieTraits> die_traits() const final { return traits_; }
  void set_mean_sense(Voltage mean) final { rtl_.sampled_inputs()->sense_i = sense_code(mean); }

  std::uint8_t peek(std::uint16_t address) const override {
    rtl_->eval();  // brings the inputs in, and is no clock
    return register_byte(die_, type_, address);
  }

  ChipState state() const override { return read_state(die_, type_); }

  void restore(const ChipState& state) override {
    write_state(die_, type_, state);
    rtl_.unsettle();
  }

 protected:
  /// `slave` is the bus's instance in the core.
  DieModel(const ChipConfig& config, std::string_view slave)
      : type_(*config.type),
        die_(rtl_.context(), std::string(config.type->name) + "_die"),
        link_(die_ / "u_core" / slave / "u_link"),
        edge_(rtl_->rootp),
        offset_(config.offset),
        traits_{config.type->full_scale,
                std::chrono::round<Duration>(kGaugeTick / (1 + config.timer))} {
    if (!RisingEdge<Die>::kAvailable) return;
    rtl_->rst_i = 1;
    rtl_->dq_i = 1;
    rtl_->eval();
    for (int i = 0; i < kResetClocks; ++i) edge_.clock_every_block();
    edge_.find_blocks(die_, type_.name);
    traits_.fast_clock = edge_.lets_blocks_rest();
  }

  /// Only after the first clock, which gives the constants their values.
  void become_part(const ChipConfig& config) {
    if (config.corner != Corner::Typical) {
      link_.write("corner", static_cast<std::int64_t>(config.corner));
    }
    if (config.gain == 0 && config.timer == 0) return;
    // The VFC integrates once a tick, so a faster timer needs a larger count for the same gain.
    const RtlScope vfc = die_ / "u_frontend" / "u_vfc";
    const auto nominal = static_cast<double>(vfc.reader("quantum")());
    vfc.write("quantum", std::llround(nominal * (1 + config.timer) / (1 + config.gain)));
  }

  /// The inputs that every die has.
  void apply_shared(const Environment& environment) {
    rtl_->rst_i = environment.supply != Supply::On;
    rtl_->sense_i = sense_code(environment.sense);
    rtl_->offset_i = offset_code(environment.offset.value_or(offset_));
  }

  const ChipType& type_;
  VerilatedRtl<Die> rtl_;
  RtlScope die_;

 private:
  static constexpr int kResetClocks = 2;

  RtlScope link_;
  RisingEdge<Die> edge_;
  Voltage offset_;
  DieTraits traits_;
};

}  // namespace bqemu
