#include <Vbq2023_die.h>
#include <Vbq2023_die___024root.h>

#include "chips/counter_registers.hpp"
#include "chips/driver_factories.hpp"
#include "text/hex.hpp"
#include "text/text.hpp"
#include "verilated/die_model.hpp"

// Weak, so that it is null under a Verilator that has no such function.
[[gnu::weak]] void Vbq2023_die___024root___eval_nba(Vbq2023_die___024root*);  // NOLINT

namespace bqemu {
namespace {

class Bq2023Model final : public DieModel<Vbq2023_die> {
 public:
  explicit Bq2023Model(const ChipConfig& config)
      : DieModel(config, Vbq2023_die___024root___eval_nba, "u_sdq") {
    rtl_->id_i = little_endian(config.id);
    rtl_.load_flash(config.flash);
    become_part(config);
    apply({});
  }

  void apply(const Environment& environment) override {
    apply_shared(environment);
    rtl_->retain_i = environment.supply != Supply::Off;
    rtl_->pdet_i = environment.pdet;
    rtl_->quarter_kelvin_i = temperature_code(environment.temperature, 4);
  }

  bool pin(std::string_view name) const override {
    return same_ignoring_case(name, "STAT") ? rtl_->stat_pull_o == 0 : Model::pin(name);
  }

  FlashImage flash() const override {
    return die_.memory("u_core.u_memory.u_flash.u_array.bytes_q", bq2023_type().flash_bytes);
  }

  void preset(std::string_view counter, std::uint16_t value) override {
    preset_counter(die_ / "u_core" / "u_counters", counter, value);
    rtl_.unsettle();
  }

  Probes probes() const override {
    const RtlScope core = die_ / "u_core";
    Probes all;
    add_sdq_probes(all, core / "u_sdq", bq2023_type());
    add_battery_probes(all, die_);
    all.push_back({"Battery", "kelvin", 0, die_.reader("quarter_kelvin_i"), {}, 0.25});
    add_counter_probes(all, core / "u_counters");
    all.insert(all.end(),
               {core.number("Modes", "PDET", "u_pdet.level_q"),
                core.number("Modes", "awake", "u_sleep.was_awake_q"),
                core.number("Modes", "SLEN", "slen_q"), core.number("Modes", "WOE", "woe_q"),
                core.number("Modes", "calibrating", "u_auto_zero.running_o"),
                core.hex("Flash", "FED", "u_memory.fed_q")});
    add_flash_probes(all, core / "u_memory" / "u_flash");
    return all;
  }
};

}  // namespace

const ChipType& bq2023_type() {
  static const ChipType type{
      .name = "bq2023",
      .bus = Bus::Sdq,
      .registers = with_counters({{"FED", 0x101},
                                  {"TEMP", 0x102, 16},
                                  {"TEMPL", 0x102},
                                  {"TEMPH", 0x103},
                                  {"TMPL", 0x102},
                                  {"TMPH", 0x103},
                                  {"CLR", 0x104, 8, 0x80},
                                  {"MODE", 0x105, 8, 0x81},
                                  {"MODE/WOE", 0x105, 8, 0x81}},
                                 0x106),
      .keys = {"id", "offset", "flash", "rsense", "corner", "gain", "timer"},
      .inputs = {"sense", "temp", "offset", "pdet"},
      .pins = {"STAT"},
      .full_scale = millivolts(100),
      .coldest = kelvin(0),
      .hottest = kelvin(511),
      .default_id = {0x09, 0x01, 0, 0, 0, 0, 0},
      .flash_bytes = 225,  // seven pages, then FED
      .has_backup = true,
      .make_model = [](const ChipConfig& config) -> std::unique_ptr<Model> {
        return std::make_unique<Bq2023Model>(config);
      },
      .make_driver = make_bq2023_driver,
  };
  return type;
}

}  // namespace bqemu
