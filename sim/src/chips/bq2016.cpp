#include <Vbq2016_die.h>
#include <Vbq2016_die___024root.h>

#include "chips/driver_factories.hpp"
#include "chips/thermistor.hpp"
#include "text/text.hpp"
#include "verilated/die_model.hpp"

// Weak, so that it is null under a Verilator that has no such function.
[[gnu::weak]] void Vbq2016_die___024root___eval_nba(Vbq2016_die___024root*);  // NOLINT

namespace bqemu {
namespace {

constexpr int kLeds = 5;
constexpr int kFirstExternalProg = 4;

Probe bit_probe(std::string group, std::string name, RtlScope::Reader word, int index) {
  return {std::move(group), std::move(name), 1,
          [word = std::move(word), index] { return word() >> index & 1; }};
}

void add_gauge_probes(Probes& probes, const RtlScope& core) {
  const RtlScope gauge = core / "u_gauge";
  // In register steps, with the fraction that the host cannot read.
  for (const auto& [name, path] : {std::pair{"NAC", "u_capacity.nac_o"},
                                   {"LMD", "u_capacity.lmd_o"},
                                   {"DCR", "u_learning.dcr_q"}}) {
    probes.push_back({"Capacity", name, 0, gauge.reader(path), {}, 1.0 / 256});
  }
  probes.insert(probes.end(), {core.number("Capacity", "PFC", "u_config.pfc_o"),
                               gauge.number("Capacity", "CPI", "u_status.cpi_o"),
                               gauge.number("Capacity", "FULCNT", "u_status.fulcnt_o")});
  for (const auto& [name, path] : {std::pair{"CHGS", "u_gauge.u_status.chgs_o"},
                                   {"BRP", "u_gauge.u_status.brp_o"},
                                   {"MCV", "mcv_q"},
                                   {"CI", "u_gauge.u_status.ci_o"},
                                   {"VDQ", "u_gauge.u_learning.vdq_o"},
                                   {"EDV", "u_gauge.u_learning.edv_o"},
                                   {"OCE", "u_calibration.calibrated_o"}}) {
    probes.push_back(core.number("Flags", name, path));
  }
  probes.insert(probes.end(),
                {gauge.words("Modes", "charge", "u_status.state_q", "bq2016_charge_status.state_e"),
                 gauge.number("Modes", "filtered_out", "u_filter.resting_o"),
                 gauge.number("Modes", "fast_charged", "u_trickle.armed_q"),
                 core.number("Modes", "calibration_due", "u_calibration.pending_q")});
}

void add_measurement_probes(Probes& probes, const RtlScope& core) {
  // The members of bq2016_pkg::current_t, counted from its last.
  const RtlScope::Reader current = core.reader("u_meter.current_o");
  probes.insert(probes.end(), {core.real("Measured", "VSR_mV", "u_meter.vsr_mv_o", 1),
                               core.real("Measured", "TEMP_C", "u_thermometer.celsius_o", 1),
                               {"Measured", "CR", 2, [current] { return current() & 3; }},
                               {"Measured", "DR", 3, [current] { return current() >> 2 & 7; }},
                               bit_probe("Measured", "OVLD", current, 5)});
}

class Bq2016Model final : public DieModel<Vbq2016_die> {
 public:
  explicit Bq2016Model(const ChipConfig& config)
      : DieModel(config, Vbq2016_die___024root___eval_nba, "u_hdq"),
        has_thermistor_(config.prog >= kFirstExternalProg) {
    rtl_->response_us_i = response_code(config.response_at_corner());
    rtl_->vpfc_i = level_code(config.vpfc, 16);
    rtl_->prog_i = level_code(config.prog, 6);
    rtl_->retain_i = 0;
    rtl_.reset();
    become_part(config);
    apply({});
  }

  void apply(const Environment& environment) override {
    const Voltage wired = has_thermistor_ ? thermistor_voltage(environment.temperature) : Voltage{};
    apply_shared(environment);
    rtl_->retain_i = environment.supply != Supply::Off;
    rtl_->disp_i = environment.disp;
    rtl_->kelvin_i = temperature_code(environment.temperature, 1);
    rtl_->sb_mv_i = sb_code(environment.sb);
    rtl_->ts_mv_i = ts_code(environment.ts.value_or(wired));
  }

  bool pin(std::string_view name) const override {
    for (int led = 0; led < kLeds; ++led) {
      if (same_ignoring_case(name, led_name(led))) return (rtl_->led_pull_o >> led & 1) == 0;
    }
    if (same_ignoring_case(name, "CVON")) return rtl_->cvon_pull_o == 0;
    if (same_ignoring_case(name, "THON")) return rtl_->thon_pull_o == 0;
    return Model::pin(name);
  }

  Probes probes() const override {
    const RtlScope core = die_ / "u_core";
    Probes all;
    add_hdq_probes(all, core / "u_hdq", bq2016_type());
    add_battery_probes(all, die_);
    all.insert(all.end(), {die_.number("Battery", "kelvin", "kelvin_i"),
                           {"Battery", "SB_mV", 11, [this] { return rtl_->sb_mv_i; }},
                           {"Battery", "TS_mV", 12, [this] { return rtl_->ts_mv_i; }}});
    add_measurement_probes(all, core);
    add_gauge_probes(all, core);
    all.push_back(core.number("Display", "DISP", "u_display.u_disp.level_q"));
    for (int led = 0; led < kLeds; ++led) {
      all.push_back(
          bit_probe("Display", led_name(led) + "_lit", [this] { return rtl_->led_pull_o; }, led));
    }
    return all;
  }

 private:
  static std::string led_name(int index) { return "LED" + std::to_string(index + 1); }

  bool has_thermistor_;
};

}  // namespace

const ChipType& bq2016_type() {
  static const ChipType type{
      .name = "bq2016",
      .bus = Bus::Hdq,
      .registers = {{"FLAGS1", 0x01},    {"TEMP", 0x02, 8, 0, true},
                    {"NAC", 0x03},       {"LMD", 0x05},
                    {"FLAGS2", 0x06},    {"VPFC", 0x07},
                    {"VPROG", 0x08},     {"CPI", 0x09},
                    {"OCTL", 0x0A},      {"FULCNT", 0x0B},
                    {"FCNT", 0x0B},      {"CMDWD", 0x0C},
                    {"PFC", 0x0F},       {"VSB", 0x10, 16},
                    {"VSBL", 0x10},      {"VSBH", 0x11},
                    {"VBH", 0x11},       {"VSR", 0x12, 16, 0, true},
                    {"VSRL", 0x12},      {"VSRH", 0x13},
                    {"TEMPV", 0x14, 16}, {"TEMPVL", 0x14},
                    {"TEMPVH", 0x15},    {"DCR", 0x18},
                    {"FLAGS3", 0x4C}},
      .keys = {"vpfc", "prog", "offset", "response", "rsense", "corner", "gain", "timer"},
      .inputs = {"sense", "temp", "offset", "disp", "sb", "ts"},
      .pins = {"LED1", "LED2", "LED3", "LED4", "LED5", "CVON", "THON"},
      .full_scale = millivolts(250),
      .coldest = celsius(-128),
      .hottest = celsius(127),
      .default_id = {},
      .has_backup = true,
      .default_response = std::chrono::microseconds{320},
      .make_model = [](const ChipConfig& config) -> std::unique_ptr<Model> {
        return std::make_unique<Bq2016Model>(config);
      },
      .make_driver = make_bq2016_driver,
      .fast_response = std::chrono::microseconds{320},
      .slow_response = std::chrono::microseconds{320},
  };
  return type;
}

}  // namespace bqemu
