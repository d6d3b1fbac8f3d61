#include "monitor/decode/sdq_protocol.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "bqemu/crc8.hpp"
#include "bqemu/sdq_host.hpp"
#include "model/sdq_codes.hpp"
#include "text/hex.hpp"

namespace bqemu::monitor {
namespace {

// ROM commands of other 1-Wire devices.
constexpr std::uint8_t kConditionalSearch = 0xEC, kResume = 0xA5;
constexpr std::uint8_t kOverdriveSkip = 0x3C, kOverdriveMatch = 0x69;

// The bq2023's answer to a Program Profile command.
constexpr std::uint8_t kOnlyProfile = 0x55;

// A search has three slots for each bit: the bit, its complement and the host's choice.
constexpr unsigned kSearchSlots = 3, kSearchChoice = 2;

// Empty for a code that is none.
std::string_view rom_command_name(std::uint8_t code) {
  switch (code) {
    case sdq::kReadRom: return "read ROM";
    case sdq::kMatchRom: return "match ROM";
    case sdq::kSearchRom: return "search ROM";
    case sdq::kSkipRom: return "skip ROM";
    case kConditionalSearch: return "conditional search ROM";
    case kOverdriveSkip: return "overdrive skip ROM";
    case kOverdriveMatch: return "overdrive match ROM";
    case kResume: return "resume";
    default: return "";
  }
}

std::string_view memory_command_name(std::uint8_t code) {
  switch (code) {
    case sdq::kReadPages:
    case sdq::kReadField: return "read";
    case sdq::kWrite: return "write";
    case sdq::kErase: return "erase";
    case sdq::kProgramProfile: return "program profile";
    default: return "";
  }
}

ByteRole command_role(std::string_view name) {
  return {"command", std::string(name.empty() ? "unknown" : name), name.empty()};
}

}  // namespace

bool is_rom_command(std::uint8_t code) {
  return !rom_command_name(code).empty();
}

Party SdqProtocol::turn() const {
  switch (stage_) {
    case Stage::ReadRom:
    case Stage::CommandCrc:
    case Stage::ReadBack:
    case Stage::ReadData:
    case Stage::DataCrc:
    case Stage::Profile: return Party::Chip;
    case Stage::Search:
      return search_slots_ % kSearchSlots == kSearchChoice ? Party::Host : Party::Chip;
    case Stage::Unknown: return Party::Unknown;
    default: return Party::Host;
  }
}

std::string SdqProtocol::position() const {
  const auto bit_of = [&](const std::string& what) {
    return fmt::format("bit {} of {}", bits_, what);
  };
  switch (stage_) {
    case Stage::Search:
      return fmt::format("{}ROM bit {} in a search",
                         search_slots_ % kSearchSlots == 0 ? "" : "the complement of ",
                         search_slots_ / kSearchSlots);
    case Stage::ReadRom: return fmt::format("ROM bit {}", 8 * transfer_.rom.size() + bits_);
    case Stage::CommandCrc: return bit_of("the command's CRC");
    case Stage::DataCrc: return bit_of("the data's CRC");
    case Stage::ReadBack: return bit_of("the read-back of " + place());
    case Stage::ReadData: return bit_of(place());
    case Stage::Profile: return bit_of("the program profile");
    default:
      return bit_of(fmt::format("byte {} outside the {}'s commands", unknown_bytes_, type_.name));
  }
}

std::optional<Wait> SdqProtocol::take(bool bit) {
  const bool has_no_crc_yet = stage_ == Stage::ReadRom || in_search() || stage_ == Stage::Profile;
  if (bit && has_no_crc_yet && turn() == Party::Chip) answered_ = true;
  if (in_search()) {
    const unsigned slot = search_slots_++ % kSearchSlots;
    if (slot != kSearchChoice) {
      search_answer_.at(slot) = bit;
      return {};
    }
    search_.take(search_answer_[0], search_answer_[1], bit);
  }
  byte_ = static_cast<std::uint8_t>(byte_ >> 1 | (bit ? 0x80 : 0));
  bits_ = (bits_ + 1) % 8;
  if (bits_ == 0) take_byte(byte_);
  return std::exchange(flash_wait_, std::nullopt);
}

void SdqProtocol::finish() {
  const bool in_rom =
      stage_ == Stage::ReadRom || stage_ == Stage::MatchRom || stage_ == Stage::Search;
  // A host stops before its choice when both answers are 1.
  const bool unanswered =
      search_slots_ % kSearchSlots == kSearchChoice && search_answer_[0] && search_answer_[1];
  if (in_search() && unanswered) search_.take(true, true, true);
  if (in_search() && search_.silent_from()) {
    say(fmt::format(" (no answer at bit {})", *search_.silent_from()));
    if (search_.silent_from() == 0 && command_ == sdq::kSearchRom) flaw_ = "an unanswered search";
  } else if (in_rom) {
    say(fmt::format(" (ends after {})", counted(8 * transfer_.rom.size() + bits_, "bit")));
  } else if (bits_ != 0) {
    say(fmt::format(" (and {})", counted(bits_, "bit")));
  } else if (stage_ == Stage::ProgramCode) {
    say(" (no program code)");
  }
  const std::uint64_t bytes = data_bytes_ + unknown_bytes_;
  if (bytes > Transfer::kMostBytes) {
    transfer_.text += fmt::format(" ... ({} in all)", counted(bytes, "byte"));
  }
}

unsigned SdqProtocol::odd_slots() const {
  if (!in_search()) return bits_;
  return search_.silent_from() ? 0 : search_slots_ % (8 * kSearchSlots);
}

bool SdqProtocol::is_unfinished() const {
  return (in_search() && !search_.silent_from()) || stage_ == Stage::MatchRom ||
         stage_ == Stage::AddressLow || stage_ == Stage::AddressHigh;
}

ByteRole SdqProtocol::role_of(std::uint8_t byte) const {
  switch (stage_) {
    case Stage::RomCommand: return command_role(rom_command_name(byte));
    case Stage::ReadRom:
    case Stage::MatchRom:
    case Stage::Search: return role_in_rom(byte);
    case Stage::Command: return command_role(memory_command_name(byte));
    case Stage::AddressLow: return {"address", ""};
    case Stage::AddressHigh:
      return {"address", place(static_cast<std::uint16_t>(address_ | byte << 8))};
    case Stage::WriteData:
    case Stage::ReadData: return {kDataRole, place()};
    case Stage::CommandCrc:
    case Stage::DataCrc:
      if (byte == crc_) return {"CRC ok", "CRC"};
      if (doubted_ && !answered_) break;
      return {"CRC wrong", fmt::format("not {:02X}", crc_), true};
    case Stage::ProgramCode: return command_role(byte == sdq::kProgramCode ? "program" : "");
    case Stage::ReadBack: return {kDataRole, "read-back", byte != written_};
    case Stage::Profile: return {kDataRole, "profile"};
    case Stage::Unknown:
    case Stage::Overdrive: break;
  }
  return {kDataRole, "?"};
}

ByteRole SdqProtocol::role_in_rom(std::uint8_t byte) const {
  if (transfer_.rom.size() + 1 < RomId{}.size()) return {"ID", ""};
  const bool right = crc8(transfer_.rom) == byte;
  return {right ? "CRC ok" : "CRC wrong", fmt::format("ID {}{:02X}", to_hex(transfer_.rom), byte),
          !right};
}

void SdqProtocol::take_byte(std::uint8_t byte) {
  if (annotator_.is_on()) annotator_.byte(byte, role_of(byte));
  crc_ = crc8({&byte, 1}, crc_);
  switch (stage_) {
    case Stage::RomCommand: return take_rom_command(byte);
    case Stage::ReadRom:
    case Stage::MatchRom:
    case Stage::Search: return take_rom_byte(byte);
    case Stage::Command: return take_command(byte);
    case Stage::AddressLow:
      address_ = byte;
      stage_ = Stage::AddressHigh;
      return;
    case Stage::AddressHigh: return take_address(byte);
    case Stage::WriteData:
    case Stage::ReadData: return take_data(byte);
    case Stage::CommandCrc:
    case Stage::DataCrc: return take_crc(byte);
    case Stage::ProgramCode: return take_program_code(byte);
    case Stage::ReadBack: return take_read_back(byte);
    case Stage::Profile:
      say(fmt::format(" = 0x{:02X}", byte));
      if (byte == kOnlyProfile) evidence_.verified_bits += 8;
      stage_ = Stage::Unknown;
      return;
    case Stage::Unknown:
    case Stage::Overdrive: return take_unknown(byte);
  }
}

void SdqProtocol::take_rom_command(std::uint8_t code) {
  const bool known = is_rom_command(code);
  command_ = code;
  if (!known) flaw_ = "an unknown ROM command";
  (known ? evidence_.rom_commands : evidence_.unknown_rom_commands).note(transfer_.start);
  say(known ? fmt::format(", {}", rom_command_name(code))
            : fmt::format(", unknown ROM command 0x{:02X}", code));
  switch (code) {
    case sdq::kReadRom: stage_ = Stage::ReadRom; break;
    case sdq::kMatchRom: stage_ = Stage::MatchRom; break;
    case sdq::kSkipRom: stage_ = Stage::Command; break;
    case sdq::kSearchRom:
    case kConditionalSearch: stage_ = Stage::Search; break;
    case kOverdriveSkip:
    case kOverdriveMatch: stage_ = Stage::Overdrive; break;
    default: stage_ = Stage::Unknown;
  }
  if (in_search()) search_.begin(transfer_.start, code);
}

void SdqProtocol::take_rom_byte(std::uint8_t byte) {
  transfer_.rom.push_back(byte);
  if (transfer_.rom.size() < RomId{}.size()) return;
  say(" " + to_hex(transfer_.rom));
  judge_rom();
  stage_ = Stage::Command;
}

void SdqProtocol::judge_rom() {
  const Bytes& rom = transfer_.rom;
  const auto is_all = [&](std::uint8_t byte) {
    return std::ranges::count(rom, byte) == std::ssize(rom);
  };
  const bool right = crc8(rom) == 0;
  if (!right) {
    say(" (wrong CRC)");
    flaw_ = "a wrong CRC";
  }
  if (stage_ == Stage::MatchRom) {
    Evidence::keep(evidence_.matched_ids, rom);
    if (right) return;
    return evidence_.wrong_rom_crcs.note(
        transfer_.start, {}, "No device has the ID that the host sends: check how it was typed.");
  }
  if (in_search() && search_.silent_from()) {
    return say(fmt::format(" (no answer at bit {})", *search_.silent_from()));
  }
  if (is_all(0x00)) {
    say(" (all zeros)");
    evidence_.false_forks = {};  // every bit is one
    return evidence_.zero_roms.note(transfer_.start);
  }
  if (in_search()) search_.end(right);
  if (right) {
    if (!in_search()) evidence_.verified_bits += RomSearch::kBits;
    return Evidence::keep(evidence_.read_ids, rom);
  }
  evidence_.wrong_rom_crcs.note(
      transfer_.start, {},
      is_all(0xFF)  ? "It is all ones, so no device took the command: check the host's 1s and 0s."
      : in_search() ? "A bit was misread: repeat the search."
                    : "Several devices may be answering at once: use Search ROM. With one, a bit "
                      "was lost to noise.");
}

void SdqProtocol::take_command(std::uint8_t code) {
  const auto await_address = [&](Transfer::Kind kind) {
    transfer_.kind = kind;
    stage_ = Stage::AddressLow;
  };
  command_ = code;
  answered_ = doubted_ = false;
  crc_ = crc8({&code, 1});
  gist_ = transfer_.text.size();
  const std::string_view name = memory_command_name(code);
  say(name.empty() ? fmt::format(", unknown command 0x{:02X}", code) : fmt::format(", {}", name));
  switch (code) {
    case sdq::kReadPages:
    case sdq::kReadField: return await_address(Transfer::Kind::Read);
    case sdq::kWrite: return await_address(Transfer::Kind::Write);
    case sdq::kErase: return await_address(Transfer::Kind::Erase);
    case sdq::kProgramProfile: stage_ = Stage::Profile; return;
    default: evidence_.foreign_commands.note(transfer_.start); stage_ = Stage::Unknown;
  }
}

void SdqProtocol::take_address(std::uint8_t high) {
  address_ = static_cast<std::uint16_t>(address_ | high << 8);
  transfer_.address = address_;
  say(" " + place());
  stage_ = command_ == sdq::kWrite ? Stage::WriteData : Stage::CommandCrc;
}

void SdqProtocol::take_data(std::uint8_t byte) {
  const bool reading = stage_ == Stage::ReadData;
  const bool named = type_.register_at(address_) != nullptr;
  const bool first = data_bytes_++ == 0;
  if (named && !first) say(", " + place());
  if (reading && (named || first)) say(" =");
  say(fmt::format(" {}{:02X}", named ? "0x" : "", byte));
  if (data_bytes_ <= Transfer::kMostBytes) transfer_.data.push_back(byte);

  if (reading) {
    ++address_;
    const bool page_ends =
        command_ == sdq::kReadPages && address_ % type_.sdq_memory.page_bytes == 0;
    if (page_ends || !type_.sdq_memory.is_mapped(address_)) stage_ = Stage::DataCrc;
  } else {
    warnings_.check_write(transfer_.start, address_, byte);
    written_ = byte;
    stage_ = Stage::CommandCrc;
  }
}

// Shifting in the right CRC has left 0, which is also where the next one starts.
void SdqProtocol::take_crc(std::uint8_t crc) {
  if (std::exchange(crc_, 0) == 0) {
    answered_ = true;
    evidence_.verified_bits += 8;
  } else if (doubted_ && !answered_) {
    evidence_.foreign_commands.note(transfer_.start);
    lose_track();
    return take_unknown(crc);
  } else {
    evidence_.wrong_memory_crcs.note(transfer_.start);
    flaw_ = "a wrong CRC";
    say(fmt::format(" (wrong CRC 0x{:02X})", crc));
  }
  stage_ = after_crc();
}

SdqProtocol::Stage SdqProtocol::after_crc() const {
  if (command_ == sdq::kErase) return Stage::ProgramCode;
  if (!type_.sdq_memory.is_mapped(address_)) return Stage::Unknown;
  if (command_ != sdq::kWrite) return Stage::ReadData;
  return type_.sdq_memory.is_flash(address_) ? Stage::ProgramCode : Stage::ReadBack;
}

void SdqProtocol::take_program_code(std::uint8_t code) {
  stage_ = Stage::Unknown;
  if (code != sdq::kProgramCode) {
    flaw_ = "a wrong program code";
    return say(fmt::format(" (wrong program code 0x{:02X})", code));
  }
  if (const FlashCommand* command = type_.flash_command(command_))
    flash_wait_ = wait_after(*command);
  if (command_ == sdq::kWrite) stage_ = Stage::ReadBack;
}

void SdqProtocol::take_read_back(std::uint8_t byte) {
  if (byte != written_) say(fmt::format(" (reads back 0x{:02X})", byte));
  stage_ = type_.sdq_memory.write_goes_on_after(address_) ? Stage::WriteData : Stage::Unknown;
  crc_ = static_cast<std::uint8_t>(++address_);
}

void SdqProtocol::take_unknown(std::uint8_t byte) {
  if (unknown_bytes_++ == 0) say(", then");
  say(fmt::format(" {:02X}", byte));
}

std::string SdqProtocol::place(std::uint16_t address) const {
  const Register* reg = type_.register_at(address);
  return reg != nullptr ? std::string(reg->name) : fmt::format("0x{:04X}", address);
}

void SdqProtocol::say(std::string_view words) {
  if (data_bytes_ + unknown_bytes_ <= Transfer::kMostBytes) transfer_.text += words;
}

}  // namespace bqemu::monitor
