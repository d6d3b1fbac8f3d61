// How a bq2023 is dumped and questioned over its bus.

#include <fmt/format.h>

#include <algorithm>

#include "bqemu/bq2023.hpp"
#include "chips/part_profile.hpp"
#include "model/sdq_codes.hpp"
#include "text/hex.hpp"

namespace bqemu {
namespace bq2023_part {
namespace {

constexpr std::uint16_t kRam = 0xE0, kFed = 0x101, kTemperature = 0x102;
constexpr std::size_t kPage = Bq2023::kPageBytes;

void dump(Dumper& dumper) {
  auto& driver = dynamic_cast<Bq2023&>(dumper.driver());
  ChipConfig& pack = dumper.dump.pack;
  const RomId rom = dumper.part.rom.value();
  pack.id.assign(rom.begin(), rom.end() - 1);
  pack.flash = dumper.read_memory([&] {
    Bytes bytes;
    for (std::uint16_t address = 0; address <= kRam; address += kPage) {
      const Bytes page = driver.read_page(address);
      bytes.insert(bytes.end(), page.begin(), page.end());
    }
    return bytes;
  });
  dumper.state.chip.ram.assign(pack.flash.begin() + kRam, pack.flash.end());
  pack.flash.resize(kRam);
  const auto fed = static_cast<std::uint8_t>(dumper.read("FED"));
  pack.flash.push_back(fed);
  dumper.state.temperature = kelvin(static_cast<double>(dumper.read("TEMP")) / 4);

  std::string locked;
  for (int page = 0; page < Bq2023::kFlashPages; ++page) {
    if ((fed >> page & 1) == 0) locked += fmt::format("{}{}", locked.empty() ? "" : " ", page);
  }
  dumper.fact("id", to_hex(pack.id));
  add_counter_facts(dumper);
  dumper.fact("locked_pages", locked.empty() ? "none" : locked);
  dumper.dump.unseen = {"the VFC's trim, whether the part was asleep, and how worn its flash is"};
}

/// One transfer, byte by byte, without the driver's checks.
class Raw {
 public:
  explicit Raw(Examinee& part) : host_(dynamic_cast<SdqHost&>(*part.part().host)) {
    host_.match_rom(part.part().rom.value());
  }

  /// Sends a command with its address, and any data. Returns their CRC, as it should be.
  std::uint8_t command(std::uint8_t code, std::uint16_t address, const Bytes& data = {}) {
    Bytes bytes{code, static_cast<std::uint8_t>(address), static_cast<std::uint8_t>(address >> 8)};
    bytes.insert(bytes.end(), data.begin(), data.end());
    for (const std::uint8_t byte : bytes) host_.send(byte);
    return crc8(bytes);
  }

  /// The same, and whether that CRC comes.
  bool accepts(std::uint8_t code, std::uint16_t address, const Bytes& data = {}) {
    const std::uint8_t crc = command(code, address, data);
    return host_.receive() == crc;
  }

  /// So many bytes, if their CRC follows them.
  std::optional<Bytes> checked(std::size_t count) {
    Bytes bytes = host_.receive_bytes(count);
    return host_.receive() == crc8(bytes) ? std::optional(bytes) : std::nullopt;
  }

  /// For longer than a page and its CRC, since blank flash reads as silence does.
  bool is_silent() { return host_.receive_bytes(kPage + 2) == Bytes(kPage + 2, 0xFF); }

  SdqHost& host() { return host_; }

 private:
  SdqHost& host_;
};

std::string silent_to_profile(SdqHost& host) {
  host.send(sdq::kProgramProfile);
  return yes_or_no(host.receive() == 0xFF);
}

std::string ask_family(Examinee& part) {
  return fmt::format("0x{:02X}", part.part().rom.value().front());
}

std::string ask_crc(Examinee& part) {
  Raw raw(part);
  raw.command(sdq::kReadPages, 0);
  return fmt::format("0x{:02X}", raw.host().receive());
}

// 0xFF is only read slots, where another unknown code might be a command of the maker's.
std::string ask_unknown_command(Examinee& part) {
  Raw raw(part);
  raw.host().send(0xFF);
  return silent_to_profile(raw.host());
}

std::string ask_lost_match(Examinee& part) {
  auto& host = dynamic_cast<SdqHost&>(*part.part().host);
  RomId nobody = part.part().rom.value();
  nobody.front() ^= 0xFF;  // another family, with the same serial number
  host.match_rom(rom_id(std::span(nobody).first(nobody.size() - 1)));
  return silent_to_profile(host);
}

std::string ask_finished_command(Examinee& part) {
  Raw raw(part);
  raw.host().send(sdq::kProgramProfile);
  raw.host().receive();
  return silent_to_profile(raw.host());
}

std::string ask_read_crc(Examinee& part) {
  Raw raw(part);
  return yes_or_no(raw.accepts(sdq::kReadPages, 0x1E) && raw.checked(2) && raw.checked(kPage));
}

std::string ask_last_page(Examinee& part) {
  Raw raw(part);
  return yes_or_no(raw.accepts(sdq::kReadPages, 0x10E) && raw.checked(2) && raw.is_silent());
}

std::string ask_aliases(Examinee& part) {
  for (const std::uint16_t address : {std::uint16_t{0x20}, kRam}) {
    const Bytes page = dynamic_cast<Bq2023&>(part.driver()).read_page(address);
    Raw raw(part);
    if (!raw.accepts(sdq::kReadPages, 0x100 + address) || raw.checked(kPage) != page) return "no";
  }
  return "yes";
}

std::string ask_gap_start(Examinee& part) {
  Raw raw(part);
  return yes_or_no(raw.accepts(sdq::kReadPages, 0x110) && raw.is_silent());
}

std::string ask_gap_end(Examinee& part) {
  Raw raw(part);
  return yes_or_no(raw.accepts(sdq::kReadField, 0x1FE) && raw.checked(2) && raw.is_silent());
}

std::string ask_wrap(Examinee& part) {
  const Bytes first = dynamic_cast<Bq2023&>(part.driver()).read_page(0);
  Raw raw(part);
  return yes_or_no(raw.accepts(sdq::kReadPages, 0xFFFF) && raw.checked(1) &&
                   raw.checked(kPage) == first);
}

std::string ask_reserved(Examinee& part) {
  return bits_that_are_set(part, {{0x100}, part.bits("CLR", 0x80), part.bits("MODE", 0x81)});
}

// Both bytes get the values that they have.
std::string ask_write_crc(Examinee& part) {
  const std::uint8_t first = part.remember({kRam}), second = part.remember({kRam + 1});
  Raw raw(part);
  if (!raw.accepts(sdq::kWrite, kRam, {first})) return "no";
  raw.host().receive();
  raw.host().send(second);
  return yes_or_no(raw.host().receive() == crc8(Bytes{second}, kRam + 1));
}

std::string ask_write_without_crc(Examinee& part) {
  const std::uint8_t before = part.remember({kRam});
  Raw(part).command(sdq::kWrite, kRam, {static_cast<std::uint8_t>(~before)});
  return yes_or_no(part.driver().read(kRam) != before);
}

// The next byte is read slots, and so a 0xFF to a part that goes on. That would be followed by a
// CRC.
std::string ask_write_end(Examinee& part) {
  const std::uint8_t low = part.driver().read(kTemperature);
  Raw raw(part);
  if (!raw.accepts(sdq::kWrite, kTemperature, {low})) return "no CRC";
  raw.host().receive();
  return yes_or_no(raw.host().receive_bytes(2) == Bytes{0xFF, 0xFF});
}

// 0xFF programs no bit, even in a part that takes the wrong code.
std::string ask_program_code(Examinee& part) {
  Raw raw(part);
  if (!raw.accepts(sdq::kWrite, 0, {0xFF})) return "no CRC";
  raw.host().send(0x5B);
  raw.host().pause(std::chrono::milliseconds{1});
  return yes_or_no(raw.host().receive_bytes(3) == Bytes{0xFF, 0xFF, 0xFF});
}

}  // namespace
}  // namespace bq2023_part

const PartProfile& bq2023_profile() {
  namespace own = bq2023_part;
  constexpr Question::Kind kReads = Question::kReads, kWrites = Question::kWrites;
  static const PartProfile profile{
      .moving = {"TEMP", "DCR", "CCR", "SCR", "DTC", "CTC"},
      .steady = "CLR",
      .dump = own::dump,
      .questions = joined<Question>(
          {{{"family-code", "What is the family code?", kReads, own::ask_family},
            {"crc-8", "What is the CRC of C3 00 00?", kReads, own::ask_crc},
            {"silent-after-unknown-command", "Is it silent after an unknown command?", kReads,
             own::ask_unknown_command},
            {"silent-after-lost-match", "Is it silent after another part's ID?", kReads,
             own::ask_lost_match},
            {"silent-after-command", "Is it silent after a finished command?", kReads,
             own::ask_finished_command},
            {"read-crc-restarts", "Does a read's CRC restart with each page?", kReads,
             own::ask_read_crc},
            {"last-page", "Do a CRC and then 1s follow 0x10F?", kReads, own::ask_last_page},
            {"aliases", "Do 0x120 and 0x1E0 repeat flash and RAM?", kReads, own::ask_aliases},
            {"gap-ends-command", "Does a read from 0x110 end after the header's CRC?", kReads,
             own::ask_gap_start},
            {"gap-ends-read", "Does a read that gets to 0x200 end with a CRC?", kReads,
             own::ask_gap_end},
            {"address-wraps", "Does a read go on at 0 after 0xFFFF?", kReads, own::ask_wrap},
            {"reserved-read-0", "What do 0x100 and the reserved bits read?", kReads,
             own::ask_reserved}},
           counter_questions(),
           {{"write-crc-seed", "Does the CRC of a write's second byte start from its address?",
             kWrites, own::ask_write_crc},
            {"write-needs-crc", "Does a write to RAM happen before its CRC is read?", kWrites,
             own::ask_write_without_crc},
            {"write-ends-at-read-only", "Is it silent after a write to the temperature?", kWrites,
             own::ask_write_end},
            {"program-code", "Does 5B in place of 5A end the command?", kWrites,
             own::ask_program_code}}}),
      .lock_address = own::kFed,
      .select = [](Driver& driver, const RomId& id) { dynamic_cast<Bq2023&>(driver).select(id); }};
  return profile;
}

}  // namespace bqemu
