// All that the simulator knows of the bq2023: its die as a model, its description and its driver.

#include "bqemu/bq2023.hpp"

#include <Vbq2023_board.h>
#include <Vbq2023_die.h>
#include <fmt/format.h>

#include <limits>
#include <utility>

#include "bqemu/error.hpp"
#include "chips/description.hpp"
#include "model/sdq_codes.hpp"
#include "text/hex.hpp"
#include "text/text.hpp"
#include "verilated/monitor_die_model.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;

constexpr std::uint16_t kFed = 0x101, kClr = 0x104, kMode = 0x105, kEndOfMap = 0x110;
constexpr int kFedInImage = Bq2023::kFlashPages * Bq2023::kPageBytes;
constexpr Duration kProgramTime = 200us, kEraseTime = 1500us;
constexpr int kSteadyAttempts = 4;

Bytes header(std::uint8_t command, std::uint16_t address) {
  return {command, static_cast<std::uint8_t>(address), static_cast<std::uint8_t>(address >> 8)};
}

int checked_page(int page) {
  if (page < 0 || page >= Bq2023::kFlashPages) throw InputError("a flash page is from 0 to 6");
  return page;
}

class Bq2023Model final : public MonitorDieModel<Vbq2023_die> {
 public:
  explicit Bq2023Model(const ChipConfig& config)
      : MonitorDieModel(config, "u_sdq", [this] { return asked_; }) {
    rtl_->id_i = little_endian(config.id);
    rtl_.load_flash(config.flash);
    become_part(config);
    apply({});
  }

  // The RTL clears in the host's byte what the flash has cleared already, so this takes it before
  // that. FED is there to have its bits cleared one at a time.
  Response clock(Ticks ticks, bool dq) override {
    const Response response = MonitorDieModel::clock(ticks, dq);
    if (response.need == Need::Clock && memory_state_() == loading_) {
      asked_ = address_() == kFed ? data_() & flash().back() : data_();
    }
    return response;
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

  std::uint8_t peek(std::uint16_t address) const override {
    if (!Bq2023::is_mapped(address)) return 0xFF;
    if (Bq2023::is_flash(address))
      return flash().at(address == kFed ? kFedInImage : address & 0xFF);
    const bool in_ram = (address & 0xFF) >= kFedInImage;
    return in_ram ? ram().at(address % Bq2023::kPageBytes) : MonitorDieModel::peek(address);
  }

  bool asleep() const override { return state().values.at("awake") == 0; }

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
    all.push_back({"Pins", "pin_STAT", 1, [this] { return rtl_->stat_pull_o == 0; }});
    return all;
  }

 private:
  RtlScope memory_ = die_ / "u_core.u_sdq.u_memory";
  RtlScope::Reader memory_state_ = memory_.reader("state_q"), data_ = memory_.reader("data_q");
  RtlScope::Reader address_ = memory_.reader("addr_o");
  std::int64_t loading_ = rtl_enum_value("bq_sdq_memory.state_e", "Load"), asked_ = 0;
};

std::vector<StateField> state_fields() {
  return joined<StateField>({counter_fields(),
                             vfc_fields(),
                             auto_zero_fields("u_core.u_auto_zero"),
                             {{"TEMP", "quarter_kelvin_i", 11, 0, kShown}},
                             inside("u_core", {{"MODE", "slen_q", 1, 6},
                                               {"MODE", "woe_q", 3, 1},
                                               {"trim_hour_steps", "u_hour.count_q", 12},
                                               {"awake", "u_sleep.was_awake_q"},
                                               {"idle_sleep", "u_sleep.idle_sleep_q"},
                                               {"idle_hour_steps", "u_sleep.u_hour.count_q", 12},
                                               {"idle_hour_counts", "u_sleep.counts_q", 3}})});
}

std::optional<std::string> check_image(const FlashImage& image) {
  constexpr int kEveryPage = (1 << Bq2023::kFlashPages) - 1;
  if (std::ssize(image) <= kFedInImage || (image[kFedInImage] & kEveryPage) != 0)
    return std::nullopt;
  return fmt::format(
      "byte 0x{:02X} of the flash image is FED, and its 0x{:02X} locks every page for good; a "
      "blank byte is 0xFF",
      kFedInImage, image[kFedInImage]);
}

}  // namespace

const ChipType& bq2023_type() {
  static const ChipType type{
      .name = "bq2023",
      .bus = Bus::Sdq,
      .registers = with_counters(
          {writable("FED", 0x101), read_only("TEMP", 0x102, 16), read_only("TEMPL", 0x102),
           read_only("TEMPH", 0x103), read_only("TMPL", 0x102), read_only("TMPH", 0x103),
           writable("CLR", 0x104, 8, 0x80), writable("MODE", 0x105, 8, 0x81),
           writable("MODE/WOE", 0x105, 8, 0x81)},
          0x106),
      .keys = {"id", "offset", "flash", "rsense", "corner", "gain", "timer", "startup"},
      .inputs = {"sense", "temp", "offset", "pdet"},
      .pins = {"STAT"},
      .full_scale = millivolts(100),
      .coldest = kelvin(0),
      .hottest = kelvin(511),
      .default_id = {0x09, 0x01, 0, 0, 0, 0, 0},
      .flash_bytes = kFedInImage + 1,
      .has_backup = true,
      .make_model = new_model<Bq2023Model>,
      .make_driver = new_driver<Bq2023, SdqHost>,
      .regions = {{0x100, 0x100, Access::Reserved}},
      .sdq = {.slot = {"t(SLOT)", 60us},
              .slot_recovery = {"t(REC)", 1us},
              .reset_high = {"t(RSTH)", 300us},
              .reset_low = time_range("t(RSTL)", 480us, 960us),
              .host_one = time_range("t(LOW1)", 1us, 15us),
              .host_zero = time_range("t(LOW0)", 60us, 120us),
              .read_strobe = time_range("t(LOWR)", 1us, 15us),
              .presence_delay = time_range("t(PDH)", 15us, 60us),
              .presence_low = time_range("t(PDL)", 60us, 240us),
              .chip_zero = {{"t(RDV)", 15us}, {"t(REL)", 30us}}},
      .power_on_delay = 500ms,
      .flash_commands = {{sdq::kWrite, FlashCommand::Kind::Program, kProgramTime},
                         {sdq::kErase, FlashCommand::Kind::Erase, kEraseTime}},
      .make_board = new_board<Vbq2023_board>,
      .sdq_memory = {Bq2023::kPageBytes, Bq2023::is_mapped, Bq2023::is_flash,
                     Bq2023::write_goes_on_after},
      .state_fields = state_fields(),
      .ram_bytes = Bq2023::kPageBytes,
      .flash_pages = Bq2023::kFlashPages,
      .check_image = check_image,
  };
  return type;
}

bool Bq2023::is_mapped(std::uint16_t address) {
  return address < kEndOfMap || (address & 0xFF) >= kPageBytes;
}

bool Bq2023::write_goes_on_after(std::uint16_t address) {
  return address <= 0xFF || address == kFed || address == kClr || address == kMode;
}

bool Bq2023::is_flash(std::uint16_t address) {
  const int low = address & 0xFF;
  const bool in_pages = address == low || low >= kPageBytes;
  return address == kFed || (in_pages && low < kFlashPages * kPageBytes);
}

Temperature Bq2023::temperature() {
  return kelvin(static_cast<double>(read("TEMP")) / 4);
}

std::uint8_t Bq2023::program_profile() {
  std::uint8_t profile = 0;
  host_.transfer([&] {
    address_chip();
    host_.send(sdq::kProgramProfile);
    profile = host_.receive();
  });
  host_.finish();
  return profile;
}

Bytes Bq2023::read_page(std::uint16_t address) {
  return read_run(sdq::kReadPages, address, kPageBytes - address % kPageBytes);
}

Bytes Bq2023::read_field(std::uint16_t address) {
  return read_run(sdq::kReadField, address, std::numeric_limits<int>::max());
}

Bytes Bq2023::write_memory(std::uint16_t address, std::span<const std::uint8_t> data) {
  Bytes read_back;
  host_.transfer([&] {
    address_chip();
    read_back.clear();
    for (const std::uint8_t byte : data) {
      const auto at = static_cast<std::uint16_t>(address + read_back.size());
      Bytes sent = read_back.empty() ? header(sdq::kWrite, at) : Bytes{};
      sent.push_back(byte);
      send_checked(sent, read_back.empty() ? 0 : static_cast<std::uint8_t>(at));
      if (is_flash(at)) confirm(kProgramTime);
      read_back.push_back(host_.receive());
    }
  });
  host_.finish();
  return read_back;
}

void Bq2023::erase_page(int page) {
  const auto code = static_cast<std::uint16_t>(checked_page(page) * kPageBytes);
  host_.transfer([&] {
    address_chip();
    send_checked(header(sdq::kErase, code));
    confirm(kEraseTime);
  });
}

void Bq2023::lock_page(int page) {
  write(kFed, static_cast<std::uint8_t>(~(1U << checked_page(page))));
}

// The low byte comes first, so it is good if the bytes above it are the same as one read earlier.
std::uint64_t Bq2023::read_bytes(std::uint16_t address, int bytes) {
  const auto read_once = [&] {
    Bytes page = read_page(address);
    page.resize(static_cast<std::size_t>(bytes), 0xFF);
    return little_endian(page);
  };
  std::uint64_t value = read_once();
  if (bytes == 1) return value;
  for (int attempt = 0; attempt < kSteadyAttempts; ++attempt) {
    const std::uint64_t before = std::exchange(value, read_once());
    if (before >> 8 == value >> 8) return value;
  }
  throw BusError("the register's upper byte changed on every read");
}

void Bq2023::write_byte(std::uint16_t address, std::uint8_t value) {
  write_memory(address, {&value, 1});
}

void Bq2023::address_chip() {
  if (selected_) {
    host_.match_rom(*selected_);
  } else {
    host_.skip_rom();
  }
}

void Bq2023::send_checked(const Bytes& bytes, std::uint8_t seed) {
  for (const std::uint8_t byte : bytes) host_.send(byte);
  expect_crc(crc8(bytes, seed));
}

void Bq2023::expect_crc(std::uint8_t expected) {
  const std::uint8_t received = host_.receive();
  if (received != expected) {
    throw BusError(
        fmt::format("wrong CRC: received 0x{:02X}, expected 0x{:02X}", received, expected));
  }
}

void Bq2023::confirm(Duration operation_time) {
  host_.send(sdq::kProgramCode);
  host_.finish();
  host_.pause(operation_time);
}

// Reads up to `run_bytes`, fewer where the map ends, and then their CRC.
Bytes Bq2023::read_run(std::uint8_t command, std::uint16_t address, int run_bytes) {
  int count = 0;
  while (count < run_bytes && is_mapped(static_cast<std::uint16_t>(address + count))) ++count;
  Bytes data;
  host_.transfer([&] {
    address_chip();
    send_checked(header(command, address));
    data = host_.receive_bytes(static_cast<std::size_t>(count));
    if (!data.empty()) expect_crc(crc8(data));
  });
  host_.finish();
  return data;
}

}  // namespace bqemu
