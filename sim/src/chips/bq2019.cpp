#include <Vbq2019_die.h>
#include <Vbq2019_die___024root.h>

#include <utility>

#include "chips/counter_registers.hpp"
#include "chips/driver_factories.hpp"
#include "text/hex.hpp"
#include "text/text.hpp"
#include "verilated/die_model.hpp"

// Weak, so that it is null under a Verilator that has no such function.
[[gnu::weak]] void Vbq2019_die___024root___eval_nba(Vbq2019_die___024root*);  // NOLINT

namespace bqemu {
namespace {

class Bq2019Model final : public DieModel<Vbq2019_die> {
 public:
  explicit Bq2019Model(const ChipConfig& config)
      : DieModel(config, Vbq2019_die___024root___eval_nba, "u_hdq") {
    rtl_->id_i = little_endian(config.id);
    rtl_->response_us_i = response_code(config.response_at_corner());
    rtl_.load_flash(config.flash);
    become_part(config);
    apply({});
  }

  Response clock(Ticks ticks, bool dq) override {
    Response response = DieModel::clock(ticks, dq);
    if (std::as_const(rtl_)->erratum_i != 0) {  // a pulse; ending it is an input change
      rtl_->erratum_i = 0;
      response.need = Need::Clock;
    }
    return response;
  }

  void apply(const Environment& environment) override {
    apply_shared(environment);
    rtl_->kelvin_i = temperature_code(environment.temperature, 1);
  }

  bool pin(std::string_view name) const override {
    if (same_ignoring_case(name, "STAT")) return rtl_->stat_pull_o == 0;
    if (same_ignoring_case(name, "DISREG")) return rtl_->disreg_o != 0;
    return Model::pin(name);
  }

  FlashImage flash() const override {
    return die_.memory("u_core.u_memory.u_flash.u_array.bytes_q", bq2019_type().flash_bytes);
  }

  void inject(Erratum erratum) override { rtl_->erratum_i |= erratum == Erratum::OneRead ? 1 : 2; }

  void preset(std::string_view counter, std::uint16_t value) override {
    preset_counter(die_ / "u_core" / "u_counters", counter, value);
    rtl_.unsettle();
  }

  Probes probes() const override {
    const RtlScope core = die_ / "u_core";
    Probes all;
    add_hdq_probes(all, core / "u_hdq", bq2019_type());
    add_battery_probes(all, die_);
    all.push_back(die_.number("Battery", "kelvin", "kelvin_i"));
    add_counter_probes(all, core / "u_counters");
    all.insert(
        all.end(),
        {core.words("Modes", "sleep_state", "u_sleep.state_q", "bq2019_sleep.state_e"),
         core.number("Modes", "WOE", "woe_q"),
         core.words("Modes", "calibration", "u_offset.state_q", "bq_offset_calibration.state_e"),
         core.number("Modes", "OFFCT", "u_offset.period_q"),
         core.hex("Flash", "FCMD", "u_memory.u_fcmd.fcmd_o")});
    add_flash_probes(all, core / "u_memory" / "u_flash");
    return all;
  }
};

}  // namespace

const ChipType& bq2019_type() {
  static const ChipType type{
      .name = "bq2019",
      .bus = Bus::Hdq,
      .registers = with_counters({{"TEMP", 0x60, 9},
                                  {"TMP", 0x60, 9},
                                  {"TMPL", 0x60},
                                  {"TMPH", 0x61, 8, 0xFE},
                                  {"FCMD", 0x62},
                                  {"CLR", 0x63, 8, 0x80},
                                  {"MODE", 0x64, 8, 0x01},
                                  {"MODE/WOE", 0x64, 8, 0x01},
                                  {"FPD", 0x6F},
                                  {"FPA", 0x70},
                                  {"OFFCT", 0x75, 20},
                                  {"OFFCTL", 0x75},
                                  {"OFFCTM", 0x76},
                                  {"CAL", 0x77},
                                  {"OFFCTH", 0x77},
                                  {"CAL/OFFCTH", 0x77},
                                  {"IDROM", 0x78, 64}},
                                 0x65),
      .keys = {"id", "offset", "flash", "response", "rsense", "corner", "gain", "timer"},
      .inputs = {"sense", "temp", "offset"},
      .pins = {"STAT", "DISREG"},
      .full_scale = millivolts(100),
      .coldest = kelvin(0),
      .hottest = kelvin(511),
      .default_id = Bytes(8, 0),
      .flash_bytes = 128,
      .default_response = std::chrono::microseconds{300},
      .make_model = [](const ChipConfig& config) -> std::unique_ptr<Model> {
        return std::make_unique<Bq2019Model>(config);
      },
      .make_driver = make_bq2019_driver,
      .fast_response = std::chrono::microseconds{190},
      .slow_response = std::chrono::microseconds{318},  // the link adds up to 2 us
  };
  return type;
}

}  // namespace bqemu
