#pragma once

#include "verilated/verilated_rtl.hpp"

namespace bqemu::test {

/// A synthesizable top as a Model. It ignores the scheduler's ticks and asks for every clock.
template <typename Rtl>
class Top final : public Model {
 public:
  Top() {
    apply({});
    rtl_.reset();
  }

  Response clock(Ticks /*ticks*/, bool dq) override {
    rtl_->dq_i = dq;
    rtl_.clock();
    return {rtl_->dq_pull_o != 0, Need::Clock};
  }

  void apply(const Environment& environment) override {
    rtl_->power_i = environment.supply == Supply::On;
    rtl_->sense_i = sense_code(environment.sense);
    rtl_->offset_i = offset_code(environment.offset.value_or(Voltage{}));
    if constexpr (kBq2023) {
      rtl_->pdet_i = environment.pdet;
      rtl_->quarter_kelvin_i = temperature_code(environment.temperature, 4);
    } else {
      rtl_->kelvin_i = temperature_code(environment.temperature, 1);
    }
    if constexpr (kBq2023 || kBq2016) rtl_->backup_i = environment.supply != Supply::Off;
    if constexpr (kBq2016) {
      rtl_->disp_i = environment.disp;
      rtl_->sb_mv_i = static_cast<SData>(environment.sb.nanovolts / 1'000'000);
    }
  }

  bool pin(std::string_view name) const override {
    if constexpr (kBq2016) {
      return (rtl_->led_pull_o >> (name.back() - '1') & 1) == 0;
    } else {
      return rtl_->stat_pull_o == 0;
    }
  }

 private:
  static constexpr bool kBq2023 = requires(Rtl top) { top.pdet_i; };
  static constexpr bool kBq2016 = requires(Rtl top) { top.disp_i; };

  VerilatedRtl<Rtl> rtl_;
};

}  // namespace bqemu::test
