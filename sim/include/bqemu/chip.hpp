#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "bqemu/bus_timing.hpp"
#include "bqemu/flash_image.hpp"
#include "bqemu/units.hpp"

namespace bqemu {

class BoardLogic;
class Driver;
class Host;
class Model;
struct ChipConfig;
struct PackState;

enum class Bus { Hdq, Sdq };

/// "HDQ" or "SDQ"
std::string to_string(Bus bus);

/// A part's bus timing: typical, or at the datasheet's earliest and shortest, or latest and
/// longest.
enum class Corner { Typical, Fast, Slow };

inline constexpr std::array kCorners{Corner::Typical, Corner::Fast, Corner::Slow};

/// "typical", "fast" or "slow"
std::string to_string(Corner corner);

/// What a host's write to an address does.
enum class Access {
  ReadWrite,
  ReadOnly,
  Counter,      ///< read-only; its bit in CLR clears it
  FlashByFcmd,  ///< read-only; FPA, FPD and FCMD program it
  Reserved,     ///< the datasheet forbids the write
};

/// One or more bytes at rising addresses, least significant first.
struct Register {
  std::string_view name;
  std::uint16_t address = 0;
  int bits = 8;
  std::uint8_t reserved = 0;  ///< bits that a host must write as 0
  bool is_signed = false;
  Access access = Access::ReadWrite;

  int bytes() const { return (bits + 7) / 8; }
  std::uint64_t mask() const { return ~std::uint64_t{0} >> (64 - bits); }

  /// The number in these bytes, sign-extended if the register is signed.
  std::int64_t value_of(std::uint64_t bytes) const;
};

/// Addresses without a register's name.
struct Region {
  std::uint16_t first = 0, last = 0;
  Access access = Access::ReadWrite;
};

/// A command that keeps the flash busy, and how long a host must then leave the chip alone.
struct FlashCommand {
  enum class Kind { Program, Erase, CopyRam };

  std::uint8_t code = 0;  ///< HDQ: what is written to FCMD; SDQ: the memory command
  Kind kind = Kind::Program;
  Duration wait{};
};

/// Bits of a variable in the die, under a name that outlives the RTL: that of the register which
/// shows them, or else one of their own. Several fields may make up one value.
struct StateField {
  enum class Kind {
    Kept,
    KeptSigned,
    Shown,  ///< measured or derived, so that a pack file does not hold it
    ShownSigned,
  };

  std::string name;
  std::string path;  ///< such as "u_core.woe_q"
  int bits = 1;
  int position = 0;  ///< of its lowest bit in the value
  Kind kind = Kind::Kept;
  int from = 0;  ///< its lowest bit in the variable

  bool kept() const { return kind == Kind::Kept || kind == Kind::KeptSigned; }
  bool is_signed() const { return kind == Kind::KeptSigned || kind == Kind::ShownSigned; }
};

/// How an SDQ chip's memory commands step through its addresses.
struct SdqMemory {
  int page_bytes = 0;
  bool (*is_mapped)(std::uint16_t address) = nullptr;
  bool (*is_flash)(std::uint16_t address) = nullptr;
  bool (*write_goes_on_after)(std::uint16_t address) = nullptr;
};

/// What is the same for every part of one type.
struct ChipType {
  std::string_view name;
  Bus bus = Bus::Hdq;
  std::vector<Register> registers;  ///< of two names for one byte, the first is shown
  std::vector<std::string> keys;    ///< what a script's `chip` line takes
  std::vector<std::string> inputs;  ///< what `set` takes
  std::vector<std::string> pins;    ///< what `pin` takes
  Voltage full_scale;               ///< the sense input saturates here
  Temperature coldest, hottest;     ///< what its temperature register can hold
  Bytes default_id;                 ///< empty for a chip without an ID
  std::size_t flash_bytes = 0;      ///< the size of its flash image
  bool has_backup = false;          ///< it has an RBI pin
  Duration default_response{};      ///< HDQ only
  std::unique_ptr<Model> (*make_model)(const ChipConfig&) = nullptr;
  std::unique_ptr<Driver> (*make_driver)(Host&) = nullptr;
  Duration fast_response{}, slow_response{};  ///< HDQ: at the other two corners
  std::vector<Region> regions{};
  HdqTiming hdq{};  ///< only the one for its bus is filled in
  SdqTiming sdq{};
  Duration power_on_delay{};  ///< t(POR); 0 where the datasheet gives none
  std::vector<FlashCommand> flash_commands{};
  bool has_erratum = false;  ///< a flash read can wrongly give 0xFF
  std::unique_ptr<BoardLogic> (*make_board)(const ChipConfig&) = nullptr;
  SdqMemory sdq_memory{};
  std::vector<StateField> state_fields{};
  std::size_t ram_bytes = 0, flash_pages = 0;

  /// What is amiss in a flash image that the chip would take all the same. May be null.
  std::optional<std::string> (*check_image)(const FlashImage&) = nullptr;

  /// By datasheet name, in any letter case. Throws InputError for an unknown one.
  const Register& find_register(std::string_view register_name) const;

  /// The one-byte register at an address, or null.
  const Register* register_at(std::uint16_t address) const;

  /// That register's name, or else the address in hex.
  std::string name_of(std::uint16_t address) const;

  Access access_at(std::uint16_t address) const;

  /// True for a monitor, which only counts; false for a gauge that works out a capacity itself.
  bool has_counters() const;

  /// Null for a code that leaves the flash alone.
  const FlashCommand* flash_command(std::uint8_t code) const;
};

const ChipType& bq2019_type();
const ChipType& bq2023_type();
const ChipType& bq2016_type();

/// Every chip, in the order of rtl/chips.txt.
std::span<const ChipType* const> chip_types();

/// By name, in any letter case. Throws InputError for an unknown one.
const ChipType& chip_type(std::string_view name);

/// The first chip that has this bus. It stands for the bus where the user names no chip.
const ChipType& first_chip_on(Bus bus);

/// One part. Members that its type has no use for are ignored.
struct ChipConfig {
  static constexpr Voltage kLargestOffset{3'000'000};
  static constexpr std::chrono::microseconds kEarliestResponse{190}, kLatestResponse{450};
  static constexpr std::chrono::seconds kLongestStartup{10};
  static constexpr double kLargestError = 0.1;  ///< of `gain` and `timer`

  explicit ChipConfig(const ChipType& chip)
      : type(&chip), id(chip.default_id), response(chip.default_response) {}

  /// Sets a member from text as a script's `chip` line does, `flash` apart. Throws InputError.
  void set(std::string_view key, std::string_view value);

  /// Throws InputError for a member that is out of range.
  void check() const;

  /// `response`, unless that is still the type's default: then that of the corner.
  Duration response_at_corner() const;

  const ChipType* type;
  Bytes id;           ///< bq2019: 8 bytes from 0x78; bq2023: 7 bytes in wire order
  Voltage offset;     ///< of the VFC
  FlashImage flash;   ///< blank past its end
  Duration response;  ///< HDQ: from the host's last falling edge to the first of the answer
  int vpfc = 1;       ///< bq2016: level 1 to 16
  int prog = 1;       ///< bq2016: level 1 to 6
  Corner corner = Corner::Typical;
  double gain = 0;   ///< the VFC counts this fraction more; negative for less
  double timer = 0;  ///< gauge time runs this fraction fast, with the same gain and bus timing
  std::optional<Resistance> rsense;  ///< for a script's `set current` and `play`
  Duration startup{};                ///< it is deaf for this long after its supply returns
  std::string name{};                ///< of its pack
  bool inserted = true;
  std::shared_ptr<const PackState> state{};  ///< null for a new pack; see pack_file.hpp
};

enum class Supply { On, Off, Backup /*!< off, but RBI is supplied */ };

/// Everything outside a chip but the bus. Each pack has its own.
struct Environment {
  Voltage sense;  ///< negative is discharge; the mean of a pulsed load, or the end of a ramp
  Temperature temperature;
  Supply supply = Supply::On;
  std::optional<Voltage> offset;  ///< when set, replaces each chip's own
  bool pdet = true;
  bool disp = true;
  Voltage sb{700'000'000};
  std::optional<Voltage> ts;
};

}  // namespace bqemu
