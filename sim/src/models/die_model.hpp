#pragma once

#include <cmath>

#include "models/block_probes.hpp"
#include "models/verilated_rtl.hpp"

namespace bqemu {

/// What the three dies have in common, and how one part differs from the next.
template <typename Die>
class DieModel : public Model {
 public:
  Response clock(Ticks ticks, bool dq) override { return rtl_.clock_die(ticks, dq); }
  std::optional<DieTraits> die_traits() const final { return traits_; }
  void set_mean_sense(Voltage mean) final { rtl_->sense_i = sense_code(mean); }

 protected:
  DieModel(const ChipConfig& config, typename VerilatedRtl<Die>::RisingEdge rising_edge)
      : rtl_(rising_edge),
        die_(rtl_.context(), std::string(config.type->name) + "_die"),
        offset_(config.offset),
        traits_{config.type->full_scale,
                std::chrono::round<Duration>(kGaugeTick / (1 + config.timer))} {}

  /// Only after the first clock, which gives the constants their values. `slave` is the bus's.
  void become_part(const ChipConfig& config, const RtlScope& slave) {
    if (config.corner != Corner::Typical) {
      slave.write("u_link.corner", static_cast<std::int64_t>(config.corner));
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

  VerilatedRtl<Die> rtl_;
  RtlScope die_;

 private:
  Voltage offset_;
  DieTraits traits_;
};

}  // namespace bqemu
