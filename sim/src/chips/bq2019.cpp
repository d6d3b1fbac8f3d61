// All that the simulator knows of the bq2019: its die as a model, its description and its driver.

#include "bqemu/bq2019.hpp"

#include <Vbq2019_board.h>
#include <Vbq2019_die.h>
#include <fmt/format.h>

#include <utility>

#include "chips/description.hpp"
#include "text/hex.hpp"
#include "text/text.hpp"
#include "verilated/monitor_die_model.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;

constexpr int kFlashAddress = 0x20, kRegisterAddress = 0x60;
constexpr int kOffsetAddress = 0x75, kIdAddress = 0x78, kEndAddress = 0x80;
constexpr std::uint8_t kCompen = 0x80, kCalreq = 0x40, kCalok = 0x20, kChgoff = 0x10;

constexpr Duration kProgramTime = 90us, kPageTime = 1520us;

constexpr std::uint8_t code(Bq2019::Command command) {
  return static_cast<std::uint8_t>(command);
}

class Bq2019Model final : public MonitorDieModel<Vbq2019_die> {
 public:
  explicit Bq2019Model(const ChipConfig& config) : MonitorDieModel(config, "u_hdq") {
    rtl_->id_i = little_endian(config.id);
    rtl_->response_us_i = response_code(config.response_at_corner());
    rtl_.load_flash(config.flash);
    become_part(config);
    apply({});
  }

  Response clock(Ticks ticks, bool dq) override {
    Response response = MonitorDieModel::clock(ticks, dq);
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

  std::uint8_t peek(std::uint16_t address) const override {
    if (address < kFlashAddress) return ram().at(address);
    return address < kRegisterAddress ? flash().at(address) : MonitorDieModel::peek(address);
  }

  bool asleep() const override { return state().values.at("asleep") != 0; }

  // CALREQ alone asks for a calibration, as when a host writes it.
  void restore(const ChipState& state) override {
    ChipState whole = state;
    if (state.values.contains("CAL") && (state.values.at("CAL") & kCalreq) != 0) {
      whole.values["calibration_phase"] =
          std::max<std::int64_t>(whole.values["calibration_phase"], 1);
    }
    MonitorDieModel::restore(whole);
  }

  void inject(Erratum erratum) override { rtl_->erratum_i |= erratum == Erratum::OneRead ? 1 : 2; }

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
    all.push_back({"Pins", "pin_STAT", 1, [this] { return rtl_->stat_pull_o == 0; }});
    all.push_back({"Pins", "pin_DISREG", 1, [this] { return rtl_->disreg_o; }});
    return all;
  }
};

std::vector<StateField> state_fields() {
  return joined<StateField>(
      {counter_fields(),
       vfc_fields(),
       {{"TEMP", "kelvin_i", 9, 0, kShown}, {"IDROM", "id_i", 64, 0, kShown}},
       inside("u_core", {{"MODE", "tvos_q", 1, 7},
                         {"MODE", "disreg_o", 1, 6},
                         {"MODE", "woe_q", 3, 1},
                         {"FCMD", "u_memory.u_fcmd.fcmd_o", 8, 0, kShown},
                         {"FPD", "u_memory.u_fcmd.fpd_o", 8},
                         {"FPA", "u_memory.u_fcmd.fpa_o", 8},
                         {"powering_down", "u_sleep.state_q"},
                         {"asleep", "u_sleep.state_q", 1, 0, kKept, 1},
                         {"quiet_watched", "u_quiet.watching_q"},
                         {"quiet_periods", "u_quiet.silent_periods_q", 3},
                         {"quiet_ticks", "u_quiet.u_period.count_q", 9}}),
       inside("u_core.u_offset", {{"OFFCTL", "period_q", 8},
                                  {"OFFCTM", "period_q", 8, 0, kKept, 8},
                                  {"CAL", "period_q", 4, 0, kKept, 16},
                                  {"CAL", "chgoff_q", 1, 4},
                                  {"CAL", "calok_n_q", 1, 5},
                                  {"CAL", "requested_o", 1, 6, kShown},
                                  {"CAL", "compen_q", 1, 7},
                                  {"calibration_phase", "state_q", 3},
                                  {"offset_ticks", "timer_q", 20},
                                  {"first_pulse_positive", "first_positive_q"}})});
}

std::optional<std::string> check_image(const FlashImage& image) {
  for (int at = kRegisterAddress; at < std::ssize(image); ++at) {
    if (image[at] == 0xFF || (at >= kOffsetAddress && at < kIdAddress)) continue;
    return fmt::format("the flash image has 0x{:02X} at 0x{:02X}, which the chip never shows{}",
                       image[at], at,
                       at >= kIdAddress ? ": an ID is not in the flash, so give it with id=" : "");
  }
  return std::nullopt;
}

}  // namespace

const ChipType& bq2019_type() {
  using Command = Bq2019::Command;
  static const ChipType type{
      .name = "bq2019",
      .bus = Bus::Hdq,
      .registers = with_counters(
          {read_only("TEMP", 0x60, 9), read_only("TMP", 0x60, 9), read_only("TMPL", 0x60),
           read_only("TMPH", 0x61, 8, 0xFE), writable("FCMD", 0x62), writable("CLR", 0x63, 8, 0x80),
           writable("MODE", 0x64, 8, 0x01), writable("MODE/WOE", 0x64, 8, 0x01),
           writable("FPD", 0x6F), writable("FPA", 0x70), writable("OFFCT", 0x75, 20),
           writable("OFFCTL", 0x75), writable("OFFCTM", 0x76), writable("CAL", 0x77),
           writable("OFFCTH", 0x77), writable("CAL/OFFCTH", 0x77), read_only("IDROM", 0x78, 64)},
          0x65),
      .keys = {"id", "offset", "flash", "response", "rsense", "corner", "gain", "timer", "startup"},
      .inputs = {"sense", "temp", "offset"},
      .pins = {"STAT", "DISREG"},
      .full_scale = millivolts(100),
      .coldest = kelvin(0),
      .hottest = kelvin(511),
      .default_id = Bytes(8, 0),
      .flash_bytes = 128,
      .default_response = 300us,
      .make_model = new_model<Bq2019Model>,
      .make_driver = new_driver<Bq2019, HdqHost>,
      .fast_response = 190us,
      .slow_response = 318us,  // the link adds up to 2 us
      .regions = {{0x20, 0x5F, Access::FlashByFcmd}, {0x71, 0x74, Access::Reserved}},
      .hdq = {.break_low = {"t(B)", 190us},
              .break_recovery = {"t(BR)", 40us},
              .host_cycle = {"t(CYCH)", 190us},
              .host_one = time_range("t(HW1)", 32us, 50us),
              .host_zero = time_range("t(HW0)", 100us, 145us),
              .chip_one = time_range("t(DW1)", 32us, 50us),
              .chip_zero = time_range("t(DW0)", 80us, 145us),
              .chip_cycle = time_range("t(CYCD)", 190us, 250us),
              .response = time_range("t(RSPS)", 190us, 320us),
              .listen = time_range("t(RSPS)", 190us, 320us)},
      .power_on_delay = 500ms,
      .flash_commands = {{code(Command::ProgramByte), FlashCommand::Kind::Program, kProgramTime},
                         {code(Command::ErasePage0), FlashCommand::Kind::Erase, kPageTime},
                         {code(Command::ErasePage1), FlashCommand::Kind::Erase, kPageTime},
                         {code(Command::ErasePage2), FlashCommand::Kind::Erase, kPageTime},
                         {code(Command::EraseOffset), FlashCommand::Kind::Erase, kPageTime},
                         {code(Command::RamToFlash), FlashCommand::Kind::CopyRam, kPageTime}},
      .has_erratum = true,
      .make_board = new_board<Vbq2019_board>,
      .state_fields = state_fields(),
      .ram_bytes = 32,
      .flash_pages = 4,  // the last holds the offset
      .check_image = check_image,
  };
  return type;
}

Bytes Bq2019::id() {
  Bytes rom;
  for (int address = kIdAddress; address < kEndAddress; ++address) rom.push_back(read(address));
  return rom;
}

Temperature Bq2019::temperature() {
  return kelvin(static_cast<double>(read("TEMP")));
}

void Bq2019::run(Command command) {
  write("FCMD", code(command));
  if (command == Command::PowerDown || command == Command::CalibrateAndPowerDown) return;
  host_.pause(command == Command::ProgramByte ? kProgramTime : kPageTime);
}

void Bq2019::program(std::uint8_t address, std::uint8_t value) {
  write("FPA", address);
  write("FPD", value);
  run(Command::ProgramByte);
}

Bq2019::Calibration Bq2019::calibration() {
  const std::uint64_t registers = read_bytes(kOffsetAddress, 3);
  const std::uint64_t flags = registers >> 16;
  return {(flags & kCompen) != 0, (flags & kCalreq) != 0, (flags & kCalok) == 0,
          (flags & kChgoff) != 0, static_cast<std::uint32_t>(registers & 0xFFFFF)};
}

void Bq2019::request_calibration() {
  change_bits("CAL", kCalreq, kCalreq);
}

void Bq2019::enable_compensation(bool enabled) {
  change_bits("CAL", kCompen, enabled ? kCompen : 0);
}

void Bq2019::save_calibration() {
  run(Command::EraseOffset);
  for (int address = kOffsetAddress; address < kIdAddress; ++address) {
    program(static_cast<std::uint8_t>(address), read(address));
  }
}

std::uint64_t Bq2019::read_bytes(std::uint16_t address, int bytes) {
  return host_.read_steady(static_cast<std::uint8_t>(address), bytes);
}

void Bq2019::write_byte(std::uint16_t address, std::uint8_t value) {
  host_.write(static_cast<std::uint8_t>(address), value);
}

}  // namespace bqemu
