#pragma once

#include <cmath>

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
    // Without warp no microsecond tick follows another, so every clock is evaluated in full.
    const bool another_microsecond = !rtl_.settle_die(ticks, dq) && ticks.us && !ticks.gauge;
    if (another_microsecond && only_link_can_change()) {
      edge_.evaluate(link_clock_);
    } else {
      edge_.evaluate(kEveryClock);
    }
    return rtl_.die_response();
  }

  std::optional<DieTraits> die_traits() const final { return traits_; }
  void set_mean_sense(Voltage mean) final { rtl_->sense_i = sense_code(mean); }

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
        timing_besides_link_(die_.reader("u_core.timing_besides_link")),
        offset_(config.offset),
        traits_{config.type->full_scale,
                std::chrono::round<Duration>(kGaugeTick / (1 + config.timer))} {
    link_clock_ = find_link_clock();
    traits_.fast_clock = link_clock_ != 0;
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
  Clocks find_link_clock() {
    rtl_->rst_i = 1;
    rtl_.settle_die({}, true);
    return edge_.find_clocks(std::array{link_.reader("u_sync.level_q")})[0];  // a reset raises it
  }

  // True for most clocks of a transfer. The warp proofs hold the RTL to it.
  bool only_link_can_change() const {
    return link_clock_ != 0 && rtl_->need_clock_o == 0 && timing_besides_link_() == 0;
  }

  RtlScope link_;
  RisingEdge<Die> edge_;
  RtlScope::Reader timing_besides_link_;
  Clocks link_clock_ = 0;
  Voltage offset_;
  DieTraits traits_;
};

}  // namespace bqemu
