#pragma once

#include <optional>
#include <string>

#include "monitor/decoder.hpp"

namespace bqemu::monitor {

/// Follows the bq2023's commands through the slots after one reset, and writes up their transfer.
class SdqProtocol {
 public:
  SdqProtocol(const ChipType& type, Transfer& transfer, WarningLog& warnings)
      : type_(type), transfer_(transfer), warnings_(warnings) {}

  /// Who sends the next bit. Unknown where the bq2023 would be silent.
  Party turn() const;
  std::string position() const;

  /// Returns the wait that must follow, if this bit starts a flash operation.
  std::optional<Limit> take(bool bit);

  /// The traffic is not a bq2023's after all, so the rest is plain bytes.
  void lose_track() { stage_ = Stage::Unknown; }

  /// Notes a byte that was left unfinished.
  void finish();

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
  };

  void take_byte(std::uint8_t byte);
  void take_rom_command(std::uint8_t code);
  void take_rom_byte(std::uint8_t byte);
  void take_command(std::uint8_t code);
  void take_address(std::uint8_t high);
  void take_data(std::uint8_t byte);
  void take_crc(std::uint8_t crc);
  void take_program_code(std::uint8_t code);
  void take_read_back(std::uint8_t byte);
  void take_unknown(std::uint8_t byte);
  Stage after_crc() const;
  std::string place() const;
  void say(std::string_view words);

  const ChipType& type_;
  Transfer& transfer_;
  WarningLog& warnings_;
  Stage stage_ = Stage::RomCommand;
  std::uint8_t byte_ = 0, crc_ = 0, command_ = 0, written_ = 0;
  unsigned bits_ = 0, search_slots_ = 0;
  std::uint16_t address_ = 0;
  std::uint64_t data_bytes_ = 0, unknown_bytes_ = 0;
  std::optional<Limit> flash_wait_;
};

}  // namespace bqemu::monitor
