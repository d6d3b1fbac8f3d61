// How a bq2019 is dumped and questioned over its bus.

#include <algorithm>

#include "bqemu/bq2019.hpp"
#include "bqemu/error.hpp"
#include "chips/part_profile.hpp"
#include "text/hex.hpp"

namespace bqemu {
namespace bq2019_part {
namespace {

constexpr int kPage1 = 0x20, kRegisters = 0x60, kOffset = 0x75, kId = 0x78, kEnd = 0x80;
constexpr std::uint8_t kCompen = 0x80, kCalreq = 0x40, kCalok = 0x20, kChgoff = 0x10;

Bytes read_range(Dumper& dumper, int first, int end) {
  return dumper.read_memory([&] {
    Bytes bytes;
    for (int address = first; address < end; ++address) {
      bytes.push_back(dumper.driver().read(address));
    }
    return bytes;
  });
}

bool is_blank(std::uint8_t byte) {
  return byte == 0xFF;
}

void add_offset(Dumper& dumper) {
  const std::int64_t cal = dumper.state.chip.values.at("CAL");
  const std::int64_t low = dumper.state.chip.values.at("OFFCTL");
  const std::int64_t middle = dumper.state.chip.values.at("OFFCTM");
  // Power-on clears COMPEN and CALREQ, so the shadow's two bits may as well be blank.
  const Bytes shadow{static_cast<std::uint8_t>(low), static_cast<std::uint8_t>(middle),
                     static_cast<std::uint8_t>(cal | kCompen | kCalreq)};
  std::ranges::copy(shadow, dumper.dump.pack.flash.begin() + kOffset);

  const std::int64_t period = (cal & 0x0F) << 16 | middle << 8 | low;
  const bool valid = (cal & kCalok) == 0 && period != 0;
  dumper.fact("calibration", (cal & kCalreq) != 0   ? "running"
                             : !valid               ? "none"
                             : (cal & kCompen) != 0 ? "in use"
                                                    : "not in use");
  if (!valid) return;
  const double hours = static_cast<double>(period) * to_seconds(kGaugeTick) / 3600;
  const double sign = (cal & kChgoff) != 0 ? 1 : -1;
  dumper.fact("measured_offset", sign * 1e6 * CounterDriver::kVoltHoursPerCount / hours, "uV");
}

void dump(Dumper& dumper) {
  ChipConfig& pack = dumper.dump.pack;
  pack.id = read_range(dumper, kId, kEnd);
  pack.flash = read_range(dumper, 0, kRegisters);
  dumper.state.chip.ram.assign(pack.flash.begin(), pack.flash.begin() + kPage1);
  const bool looks_blank = std::all_of(pack.flash.begin() + kPage1, pack.flash.end(), is_blank);
  pack.flash.resize(pack.type->flash_bytes, 0xFF);
  dumper.state.temperature = kelvin(static_cast<double>(dumper.read("TEMP") & 0x1FF));

  dumper.fact("id", to_hex(pack.id));
  add_counter_facts(dumper);
  add_offset(dumper);
  dumper.dump.unseen = {
      "flash page 0: the file has a copy of the RAM, which is loaded from it at power-on",
      "the offset's shadow flash: the file has a copy of OFFCTL, OFFCTM and CAL",
      "whether the part was asleep, and how worn its flash is"};
  if (looks_blank) {
    dumper.dump.unseen.emplace_back(
        "whether pages 1 and 2 are really blank: if the erratum lasts they read so too, and only "
        "a write would end it");
  }
}

std::string ask_reserved(Examinee& part) {
  std::vector<Examinee::Bits> places{part.bits("TMPH", 0xFE), part.bits("CLR", 0x80),
                                     part.bits("MODE", 0x01)};
  for (std::uint16_t address = 0x71; address < kOffset; ++address) places.push_back({address});
  return bits_that_are_set(part, places);
}

std::string ask_temperature_write(Examinee& part) {
  return bits_that_take_a_write(part, {part.bits("TMPH", 0x01)});
}

// The write only sets bits, so that a part which programs its flash with it loses nothing.
std::string ask_flash_write(Examinee& part) {
  for (std::uint16_t address = kPage1; address < kRegisters; ++address) {
    if (is_blank(part.driver().read(address))) continue;
    part.set({address}, 0xFF);
    return is_blank(part.remember({address})) ? "the byte changes" : "ignored";
  }
  throw NotNow("pages 1 and 2 are blank, and a programmed bit could not be put back");
}

// A write to CAL or a power-down could end a calibration.
void require_no_calibration(Examinee& part) {
  if ((part.remember(part.bits("CAL", 0)) & kCalreq) != 0) throw NotNow("a calibration is running");
}

std::string ask_calok(Examinee& part) {
  require_no_calibration(part);
  return bits_that_take_a_write(part, {part.bits("CAL", kCalok, kCalreq)});
}

std::string ask_offset_write(Examinee& part) {
  require_no_calibration(part);
  return bits_that_take_a_write(part,
                                {part.bits("OFFCTL", 0x01), part.bits("CAL", kChgoff, kCalreq)});
}

// At WOE level 0 the part sleeps whatever the current.
std::string ask_wake(Examinee& part) {
  require_no_calibration(part);
  const Examinee::Bits woe = part.bits("MODE", 0x0E);
  part.set(woe, 0);
  const std::uint8_t mode = part.remember(woe);
  auto& host = dynamic_cast<HdqHost&>(*part.part().host);
  dynamic_cast<Bq2019&>(part.driver()).run(Bq2019::Command::PowerDown);
  host.pause(std::chrono::milliseconds{30});
  host.send_break();
  host.send(static_cast<std::uint8_t>(woe.address));
  for (int i = 0; i < 8; ++i) {
    if (host.listen() != ((mode >> i & 1) != 0)) return "no";
  }
  return "yes";
}

}  // namespace
}  // namespace bq2019_part

const PartProfile& bq2019_profile() {
  namespace own = bq2019_part;
  static const PartProfile profile{
      .moving = {"TEMP", "DCR", "CCR", "SCR", "DTC", "CTC"},
      .steady = "CLR",
      .dump = own::dump,
      .questions =
          joined<Question>({hdq_questions(),
                            {{"reserved-read-0", "What do the reserved bits and 0x71 to 0x74 read?",
                              Question::kReads, own::ask_reserved}},
                            counter_questions(),
                            {{"temperature-read-only", "What does a write to the temperature do?",
                              Question::kWrites, own::ask_temperature_write},
                             {"flash-needs-fcmd", "What does a direct write to page 1 or 2 do?",
                              Question::kWrites, own::ask_flash_write},
                             {"calok-read-only", "What does a write to CALOK do?",
                              Question::kWrites, own::ask_calok},
                             {"offset-writable", "What does a write to OFFCT and CHGOFF do?",
                              Question::kWrites, own::ask_offset_write},
                             {"wake-serves-transfer", "Is the read that wakes the part answered?",
                              Question::kWrites, own::ask_wake}}})};
  return profile;
}

}  // namespace bqemu
