#pragma once

#include <cstdint>
#include <optional>
#include <tuple>

#include "bqemu/chip.hpp"
#include "bqemu/script.hpp"

namespace bqemu::script {

/// Follows a script's bits before any is sent, and throws InputError at those that the rights do
/// not allow. Silicon may know more commands than the RTL, so whatever is not known to be a read
/// counts as a write.
class Rehearsal {
 public:
  enum class Stage : std::uint8_t {
    kHarmless,  // until the next reset
    kHdqCommand,
    kHdqData,
    kRomCommand,
    kRom,
    kCommand,
    kAddress,
    kData,
    kAfterData,
  };
  using State = std::tuple<Stage, int, unsigned, std::uint16_t>;

  Rehearsal(const ChipType& type, const PortRights& rights);

  State state() const { return {stage_, bits_left_, field_, address_}; }

  [[noreturn]] static void needs_simulator();
  void needs_board() const;
  void harmless() const {}

  // Whole transfers.
  void read();
  void write(const Register& reg, std::int64_t value);
  void search();

  /// A break or a reset.
  void reset();
  void send(unsigned bits, int count);
  void receive(std::size_t count);

 private:
  void expect(Stage stage, int bits);
  void take_field();
  void take_rom_command();
  void take_command();
  void take_data(std::uint8_t byte);
  void needs_writes() const;

  const ChipType& type_;
  PortRights rights_;
  std::optional<std::uint16_t> lock_address_;
  Stage stage_ = Stage::kHarmless;
  int bits_ = 0, bits_left_ = 0;  // of the field
  unsigned field_ = 0;            // its first 16 bits
  std::uint16_t address_ = 0;
};

}  // namespace bqemu::script
