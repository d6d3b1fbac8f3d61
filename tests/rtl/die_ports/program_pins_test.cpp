// VPFC and PROG at any voltage. The simulator only gives them the middle of a level.

#include <Vbq2016_die.h>

#include <array>

#include "bqemu/bq2016.hpp"
#include "support/rig.hpp"
#include "verilated/verilated_rtl.hpp"

namespace bqemu::test {
namespace {

// At 25 C, with a thermistor that says 50 C.
class StrappedGauge final : public Model {
 public:
  StrappedGauge(int vpfc, int prog) {
    rtl_->vpfc_i = static_cast<CData>(vpfc);
    rtl_->prog_i = static_cast<CData>(prog);
    rtl_->response_us_i = 320;
    rtl_->kelvin_i = 298;
    rtl_->ts_mv_i = 3300 * 4160 / 14'160;
    rtl_->sb_mv_i = 700;
    rtl_.reset();
  }

  Response clock(Ticks ticks, bool dq) override { return rtl_.clock_die(ticks, dq); }
  void apply(const Environment& environment) override {
    rtl_->sense_i = sense_code(environment.sense);
  }

 private:
  VerilatedRtl<Vbq2016_die> rtl_;
};

TEST_CASE("the bq2016 takes each VPFC level from one end of its window to the other") {
  constexpr std::array kPfc{120, 99,  162, 132, 108, 180, 144, 120,
                            156, 180, 108, 132, 156, 186, 111, 132};
  for (int level = 0; level < 16; ++level) {
    for (const int code : {16 * level + level % 8, 16 * level + 15 - level % 8}) {
      Bench bench(std::make_unique<StrappedGauge>(code, 255 - code));
      HdqHost host(bench);
      Bq2016 chip(host);
      CHECK(chip.read("VPFC") == code);
      CHECK(chip.read("VPROG") == 255 - code);
      CHECK(chip.read("PFC") == kPfc.at(level));
    }
  }
}

TEST_CASE("the bq2016 takes each PROG level from one end of its window to the other") {
  const int code = GENERATE(range(0, 256));
  const int level = code * 6 / 256;  // from 0
  CAPTURE(code);
  Bench bench(std::make_unique<StrappedGauge>(72, code));  // 1C is 5.4 mV
  HdqHost host(bench);
  Bq2016 chip(host);
  CHECK(chip.read("TEMP") == (level < 3 ? 25 : 50));
  // The first charge is fast only by C/5, and the second trickles only by 2 mV.
  const auto sets_vdq = [&](double fast_mv, double trickle_mv) {
    chip.run(Bq2016::Command::Reset);
    chip.write("NAC", 90);
    run(bench, fast_mv, 40s);
    run(bench, trickle_mv, 70s);
    return chip.flags().vdq;
  };
  CHECK(sets_vdq(1.5, 0.5) == (level % 3 == 1));
  CHECK(sets_vdq(3.0, 1.5) == (level % 3 == 0));
}

}  // namespace
}  // namespace bqemu::test
