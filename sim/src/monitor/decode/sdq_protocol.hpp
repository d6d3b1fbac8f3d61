#pragma once

#include <array>
#include <optional>
#include <string>

#include "monitor/decode/decoder.hpp"
#include "monitor/decode/rom_search.hpp"

namespace bqemu::monitor {

/// Whether 1-Wire devices know this ROM command. A gauge has only four of them.
bool is_rom_command(std::uint8_t code);

/// Follows a gauge's commands through the slots after one reset, and writes up their transfer.
class SdqProtocol {
 public:
  SdqProtocol(const ChipType& type, Transfer& transfer, WarningLog& warnings, Evidence& evidence,
              RomSearch& search, Annotator& annotator)
      : type_(type),
        transfer_(transfer),
        warnings_(warnings),
        evidence_(evidence),
        search_(search),
        annotator_(annotator) {}

  /// Who sends the next bit. Unknown where the gauge would be silent.
  Party turn() const;
  std::string position() const;

  /// Returns the wait that must follow, if this bit starts a flash operation.
  std::optional<Wait> take(bool bit);

  /// The traffic is not a gauge's after all, so the rest is plain bytes.
  void lose_track() { stage_ = Stage::Unknown; }

  /// Whether a chip is known to answer the present command: by a 1 in its ROM, or by a right CRC.
  bool is_answered() const { return answered_; }

  /// The next bit may be one that the host writes. If so its CRC will be wrong, and the track lost.
  void doubt() { doubted_ = true; }

  std::optional<std::uint16_t> address_read() const {
    return stage_ == Stage::ReadData ? std::optional(address_) : std::nullopt;
  }
  bool in_data_crc() const { return stage_ == Stage::DataCrc; }

  bool in_search() const { return stage_ == Stage::Search; }

  /// Until the next reset, no pulse has this bus's timing.
  bool in_overdrive() const { return stage_ == Stage::Overdrive; }

  /// Where the memory command starts in the transfer's text; 0 if there is none.
  std::size_t gist() const { return gist_; }

  /// Notes a byte that was left unfinished.
  void finish();

  /// The slots that have made no whole byte, or no whole step of a search.
  unsigned odd_slots() const;

  /// Whether the host has stopped within an ID or an address, which serves no purpose.
  bool is_unfinished() const;

  /// What no sound transfer holds, such as "a wrong CRC". Empty if there is nothing.
  std::string_view flaw() const { return flaw_; }

 private:
  enum class Stage {
    RomCommand,
    ReadRom,
    MatchRom,
    Search,
    Command,
    AddressLow,
    AddressHigh,
    WriteData,
    CommandCrc,
    ProgramCode,
    ReadBack,
    ReadData,
    DataCrc,
    Profile,
    Unknown,
    Overdrive,
  };

  ByteRole role_of(std::uint8_t byte) const;
  ByteRole role_in_rom(std::uint8_t byte) const;
  void take_byte(std::uint8_t byte);
  void take_rom_command(std::uint8_t code);
  void take_rom_byte(std::uint8_t byte);
  void judge_rom();
  void take_command(std::uint8_t code);
  void take_address(std::uint8_t high);
  void take_data(std::uint8_t byte);
  void take_crc(std::uint8_t crc);
  void take_program_code(std::uint8_t code);
  void take_read_back(std::uint8_t byte);
  void take_unknown(std::uint8_t byte);
  Stage after_crc() const;
  std::string place(std::uint16_t address) const;
  std::string place() const { return place(address_); }
  void say(std::string_view words);

  const ChipType& type_;
  Transfer& transfer_;
  WarningLog& warnings_;
  Evidence& evidence_;
  RomSearch& search_;
  Annotator& annotator_;
  Stage stage_ = Stage::RomCommand;
  std::uint8_t byte_ = 0, crc_ = 0, command_ = 0, written_ = 0;
  unsigned bits_ = 0, search_slots_ = 0;
  std::array<bool, 2> search_answer_{};  // the bit and its complement
  bool answered_ = false, doubted_ = false;
  std::uint16_t address_ = 0;
  std::size_t gist_ = 0;
  std::string_view flaw_;
  std::uint64_t data_bytes_ = 0, unknown_bytes_ = 0;
  std::optional<Wait> flash_wait_;
};

}  // namespace bqemu::monitor
