// All that the simulator knows of the bq2016: its die as a model, its description and its driver.

#include "bqemu/bq2016.hpp"

#include <Vbq2016_board.h>
#include <Vbq2016_die.h>

#include <array>
#include <utility>

#include "bqemu/error.hpp"
#include "chips/description.hpp"
#include "chips/thermistor.hpp"
#include "text/text.hpp"
#include "verilated/die_model.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;

// Table 2: a register step is 256 counts of 1/2560, 1/5120 or 1/10240 mVh.
constexpr std::array kStepsPerMillivoltHour{10, 10, 20, 20, 20, 40, 40, 40,
                                            40, 40, 20, 20, 20, 20, 10, 10};

constexpr std::uint8_t kAllLeds = 0x1F;
constexpr std::uint8_t kOctlReleased = 0x01;

bool bit(std::int64_t value, int index) {
  return (value >> index & 1) != 0;
}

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
      : DieModel(config, "u_hdq"), has_thermistor_(config.prog >= kFirstExternalProg) {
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

  void set_sb(Voltage sb) override {
    if (std::as_const(rtl_)->sb_mv_i != sb_code(sb)) rtl_.sampled_inputs()->sb_mv_i = sb_code(sb);
  }

  bool asleep() const override { return false; }

  // A state that a person has edited, or that came over a bus, may lack what follows from the rest.
  void restore(const ChipState& state) override {
    ChipState whole = state;
    std::map<std::string, std::int64_t>& values = whole.values;
    if (values.contains("FLAGS1")) values.try_emplace("ever_calibrated", values["FLAGS1"] & 1);
    values.merge(this->state().values);
    const std::int64_t lmd = values["LMD"] << 8 | values["lmd_fraction"];
    const std::int64_t nac = std::min(lmd, values["NAC"] << 8 | values["nac_fraction"]);
    values["NAC"] = nac >> 8;
    values["nac_fraction"] = nac & 0xFF;
    DieModel::restore(whole);
    die_.write("u_core.u_gauge.full_q", nac == lmd ? 1 : 0);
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
      all.push_back(
          bit_probe("Pins", "pin_" + led_name(led), [this] { return ~rtl_->led_pull_o; }, led));
    }
    all.push_back({"Pins", "pin_CVON", 1, [this] { return rtl_->cvon_pull_o == 0; }});
    all.push_back({"Pins", "pin_THON", 1, [this] { return rtl_->thon_pull_o == 0; }});
    return all;
  }

 private:
  static std::string led_name(int index) { return "LED" + std::to_string(index + 1); }

  bool has_thermistor_;
};

std::vector<StateField> gauge_fields() {
  return inside("u_core.u_gauge",
                {{"NAC", "u_capacity.nac_o", 8, 0, kKept, 8},
                 {"nac_fraction", "u_capacity.nac_o", 8},
                 {"LMD", "u_capacity.lmd_o", 8, 0, kKept, 8},
                 {"lmd_fraction", "u_capacity.lmd_o", 8},
                 {"DCR", "u_learning.dcr_q", 8, 0, kKept, 8},
                 {"dcr_fraction", "u_learning.dcr_q", 8},
                 {"CPI", "u_status.cpi_o", 8},
                 {"FULCNT", "u_status.fulcnt_o", 8},
                 {"FLAGS1", "u_status.chgs_o", 1, 7},
                 {"FLAGS1", "u_status.brp_o", 1, 6},
                 {"FLAGS1", "u_status.ci_o", 1, 4},
                 {"FLAGS1", "u_learning.vdq_o", 1, 3},
                 {"FLAGS1", "u_learning.edv_o", 1, 1},
                 {"FLAGS3", "u_status.vq_o", 1, 3, kShown},
                 {"charge_phase", "u_status.state_q", 3},
                 {"fills", "u_status.u_fills.count_q", 4},
                 {"charged_before", "charged_before_q"},
                 {"same_charge", "u_learning.same_charge_q"},
                 {"tenfold_loss", "u_learning.tenfold_loss_q", 17, 0, kKeptSigned},
                 {"compensation_balance", "u_compensation.balance_q", 12, 0, kKeptSigned},
                 {"self_discharge_pace", "u_self_discharge.pace_q", 7},
                 {"self_discharge_sum", "u_self_discharge.sum_q", 19, 0, kKeptSigned},
                 {"discharging", "u_filter.discharging_q"},
                 {"charge_resting", "u_filter.u_charge.resting_o"},
                 {"charge_held", "u_filter.u_charge.held_o"},
                 {"charge_ticks", "u_filter.u_charge.ticks_q", 14},
                 {"discharge_resting", "u_filter.u_discharge.resting_o"},
                 {"discharge_held", "u_filter.u_discharge.held_o"},
                 {"discharge_ticks", "u_filter.u_discharge.ticks_q", 14},
                 {"fast_charged", "u_trickle.armed_q"},
                 {"fast_samples", "u_trickle.u_fast.count_q", 4},
                 {"trickle_samples", "u_trickle.u_trickle.count_q", 5},
                 {"window_samples", "u_trickle.u_window.count_q", 7}});
}

std::vector<StateField> state_fields() {
  return joined<StateField>(
      {gauge_fields(),
       vfc_fields(),
       auto_zero_fields("u_core.u_calibration.u_auto_zero"),
       {{"VSB", "u_adc.sb_mv_q", 11, 0, kShown}, {"TEMPV", "u_adc.ts_mv_q", 12, 0, kShown}},
       inside("u_core", {{"PFC", "u_config.pfc_o", 8},
                         {"OCTL", "u_registers.octl_o", 6},
                         {"CMDWD", "u_registers.cmdwd_q", 8},
                         {"VPFC", "u_config.vpfc_o", 8, 0, kShown},
                         {"VPROG", "u_config.prog_o", 8, 0, kShown},
                         {"TEMP", "u_thermometer.celsius_o", 8, 0, kShown},
                         {"VSR", "u_meter.vsr_mv_o", 9, 0, kShownSigned},
                         {"FLAGS1", "mcv_q", 1, 5, kShown},
                         {"FLAGS1", "u_calibration.calibrated_o", 1, 0, kShown},
                         {"FLAGS2", "u_meter.current_o", 3, 4, kShown, 2},
                         {"FLAGS2", "u_meter.current_o", 1, 0, kShown, 5},
                         {"FLAGS3", "u_meter.current_o", 2, 1, kShown}}),
       inside("u_adc", {{"measurement_fifths", "fifths_q", 11},
                        {"measurement_sum", "sum_q", 33, 0, kKeptSigned}}),
       inside("u_core", {{"measurement_phase", "u_cycle.next_phase_q", 10},
                         {"measurement_due", "u_cycle.window_o"},
                         {"measured_rates", "u_meter.current_o", 9}}),
       inside("u_core.u_calibration", {{"ever_calibrated", "ever_finished_q"},
                                       {"calibration_due", "pending_q"},
                                       {"calibration_commanded", "commanded_q"},
                                       {"calibration_cycles", "cycles_q", 11},
                                       {"trim", "finished_trim_q", 16, 0, kKeptSigned}})});
}

}  // namespace

const ChipType& bq2016_type() {
  static const ChipType type{
      .name = "bq2016",
      .bus = Bus::Hdq,
      .registers = {read_only("FLAGS1", 0x01),    as_signed(read_only("TEMP", 0x02)),
                    writable("NAC", 0x03),        writable("LMD", 0x05),
                    read_only("FLAGS2", 0x06),    read_only("VPFC", 0x07),
                    read_only("VPROG", 0x08),     read_only("CPI", 0x09),
                    writable("OCTL", 0x0A),       writable("FULCNT", 0x0B),
                    writable("FCNT", 0x0B),       writable("CMDWD", 0x0C),
                    writable("PFC", 0x0F),        read_only("VSB", 0x10, 16),
                    read_only("VSBL", 0x10),      read_only("VSBH", 0x11),
                    read_only("VBH", 0x11),       as_signed(read_only("VSR", 0x12, 16)),
                    read_only("VSRL", 0x12),      read_only("VSRH", 0x13),
                    read_only("TEMPV", 0x14, 16), read_only("TEMPVL", 0x14),
                    read_only("TEMPVH", 0x15),    read_only("DCR", 0x18),
                    read_only("FLAGS3", 0x4C)},
      .keys = {"vpfc", "prog", "offset", "response", "rsense", "corner", "gain", "timer",
               "startup"},
      .inputs = {"sense", "temp", "offset", "disp", "sb", "ts"},
      .pins = {"LED1", "LED2", "LED3", "LED4", "LED5", "CVON", "THON"},
      .full_scale = millivolts(250),
      .coldest = celsius(-128),
      .hottest = celsius(127),
      .default_id = {},
      .has_backup = true,
      .default_response = 320us,
      .make_model = new_model<Bq2016Model>,
      .make_driver = new_driver<Bq2016, HdqHost>,
      .fast_response = 320us,
      .slow_response = 320us,
      .hdq = {.break_low = {"t(B)", 190us},
              .break_recovery = {"t(BR)", 40us},
              .host_cycle = {"t(CYCH)", 190us},
              .host_one = {{"t(STRH)", 5ns}, {"t(DSU)", 50us}},
              .host_zero = {{"t(DH)", 90us}, {"t(SSU)", 145us}},
              .chip_one = {{"t(STRB)", 32us}, {"t(DSUB)", 50us}},
              .chip_zero = {{"t(DV)", 80us}, {"t(SSUB)", 145us}},
              .chip_cycle = time_range("t(CYCB)", 190us, 250us),
              .response = time_range("t(RSPS)", 320us, kLongestRun),
              // Its siblings' tables give 190 to 320 us, so its own minimum of 320 us may be a
              // misprint.
              .listen = time_range("t(RSPS)", 190us, 320us)},
      .make_board = new_board<Vbq2016_board>,
      .state_fields = state_fields(),
  };
  return type;
}

Bq2016::Flags Bq2016::flags() {
  const std::int64_t first = read("FLAGS1");
  const std::int64_t second = read("FLAGS2");
  const std::int64_t third = read("FLAGS3");
  return {.chgs = bit(first, 7),
          .brp = bit(first, 6),
          .mcv = bit(first, 5),
          .ci = bit(first, 4),
          .vdq = bit(first, 3),
          .edv = bit(first, 1),
          .oce = bit(first, 0),
          .ovld = bit(second, 0),
          .vq = bit(third, 3),
          .discharge_rate = static_cast<int>(second >> 4 & 7),
          .charge_rate = static_cast<int>(third >> 1 & 3)};
}

Temperature Bq2016::temperature() {
  return celsius(static_cast<double>(read("TEMP")));
}

Voltage Bq2016::battery_voltage() {
  return millivolts(static_cast<double>(read("VSB")));
}

Voltage Bq2016::sense_voltage() {
  return millivolts(static_cast<double>(read("VSR")));
}

Voltage Bq2016::thermistor_voltage() {
  return millivolts(static_cast<double>(read("TEMPV")));
}

double Bq2016::volt_hours_per_step() {
  return 1e-3 / kStepsPerMillivoltHour.at(static_cast<std::size_t>(read("VPFC") >> 4));
}

void Bq2016::run(Command command) {
  write("CMDWD", static_cast<std::uint8_t>(command));
}

void Bq2016::force_leds(std::uint8_t lit) {
  if (lit > kAllLeds) throw InputError("the bq2016 has five LEDs: use bits 0 to 4");
  write("OCTL", lit << 1);
}

void Bq2016::release_leds() {
  write("OCTL", kOctlReleased);
}

std::uint64_t Bq2016::read_bytes(std::uint16_t address, int bytes) {
  return host_.read_steady(static_cast<std::uint8_t>(address), bytes);
}

void Bq2016::write_byte(std::uint16_t address, std::uint8_t value) {
  host_.write(static_cast<std::uint8_t>(address), value);
}

}  // namespace bqemu
