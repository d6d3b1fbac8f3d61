#include "cxxrtl_die.hpp"

#include <cxxrtl_capi.h>

#include <utility>

extern "C" {
cxxrtl_toplevel bq2016_create();
cxxrtl_toplevel bq2019_create();
cxxrtl_toplevel bq2023_create();
}

namespace bqemu::test {
namespace {

class CxxrtlDie final : public Model {
 public:
  explicit CxxrtlDie(cxxrtl_toplevel top) : die_(cxxrtl_create(top), cxxrtl_destroy) {
    for (const auto& [name, value] : {std::pair{"response_us_i", 320},
                                      {"kelvin_i", 298},
                                      {"quarter_kelvin_i", 1192},
                                      {"sb_mv_i", 700},
                                      {"pdet_i", 1},
                                      {"disp_i", 1}}) {
      if (cxxrtl_object* port = cxxrtl_get(die_.get(), name)) *port->next = value;
    }
    input("rst_i") = 1;
    clock({}, true);
    clock({}, true);
    input("rst_i") = 0;
  }

  Response clock(Ticks ticks, bool dq) override {
    us_tick_ = ticks.us;
    gauge_tick_ = ticks.gauge;
    dq_ = dq;
    // Outputs follow the registers a step later, so the falling edge comes second.
    for (const std::uint32_t level : {1, 0}) {
      clk_ = level;
      cxxrtl_step(die_.get());
    }
    const Need idle_need = need_us_ != 0 ? Need::Microsecond : Need::GaugeTick;
    return {dq_pull_ != 0, need_clock_ != 0 ? Need::Clock : idle_need};
  }

  void apply(const Environment& environment) override {
    input("sense_i") = static_cast<std::uint32_t>(environment.sense.nanovolts / 100) & 0x7F'FFFF;
  }

 private:
  std::uint32_t& input(const char* name) const { return *cxxrtl_get(die_.get(), name)->next; }
  std::uint32_t& output(const char* name) const { return *cxxrtl_get(die_.get(), name)->curr; }

  std::unique_ptr<_cxxrtl_handle, decltype(&cxxrtl_destroy)> die_;
  std::uint32_t &clk_ = input("clk_i"), &dq_ = input("dq_i"), &us_tick_ = input("us_tick_i"),
                &gauge_tick_ = input("gauge_tick_i");
  const std::uint32_t &dq_pull_ = output("dq_pull_o"), &need_clock_ = output("need_clock_o"),
                      &need_us_ = output("need_us_o");
};

}  // namespace

std::unique_ptr<Model> make_cxxrtl_die(const ChipType& type) {
  if (type.name == "bq2016") return std::make_unique<CxxrtlDie>(bq2016_create());
  return std::make_unique<CxxrtlDie>(type.name == "bq2019" ? bq2019_create() : bq2023_create());
}

}  // namespace bqemu::test
