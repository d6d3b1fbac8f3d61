#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "bqemu/flash_image.hpp"
#include "bqemu/units.hpp"

namespace bqemu {

class Driver;
class Host;
class Model;
struct ChipConfig;

enum class Bus { Hdq, Sdq };

/// "HDQ" or "SDQ"
std::string to_string(Bus bus);

/// A part's bus timing: typical, or at the datasheet's earliest and shortest, or latest and
/// longest.
enum class Corner { Typical, Fast, Slow };

inline constexpr std::array kCorners{Corner::Typical, Corner::Fast, Corner::Slow};

/// "typical", "fast" or "slow"
std::string to_string(Corner corner);

/// One or more bytes at rising addresses, least significant first.
struct Register {
  std::string_view name;
  std::uint16_t address = 0;
  int bits = 8;
  std::uint8_t reserved = 0;  ///< bits that a host must write as 0
  bool is_signed = false;

  int bytes() const { return (bits + 7) / 8; }
  std::uint64_t mask() const { return ~std::uint64_t{0} >> (64 - bits); }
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

  /// By datasheet name, in any letter case. Throws InputError for an unknown one.
  const Register& find_register(std::string_view register_name) const;

  /// The one-byte register at an address, or null.
  const Register* register_at(std::uint16_t address) const;

  /// That register's name, or else the address in hex.
  std::string name_of(std::uint16_t address) const;
};

const ChipType& bq2019_type();
const ChipType& bq2023_type();
const ChipType& bq2016_type();

/// By name, in any letter case. Throws InputError for an unknown one.
const ChipType& chip_type(std::string_view name);

/// One part. Members that its type has no use for are ignored.
struct ChipConfig {
  static constexpr Voltage kLargestOffset{3'000'000};
  static constexpr std::chrono::microseconds kEarliestResponse{190}, kLatestResponse{450};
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
};

enum class Supply { On, Off, Backup /*!< off, but RBI is supplied */ };

/// Everything outside the chips but the bus. It is the same for every chip on the wire.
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
