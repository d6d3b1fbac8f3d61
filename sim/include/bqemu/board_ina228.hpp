#pragma once

#include <array>
#include <cstdint>
#include <map>

#include "bqemu/board_logic.hpp"
#include "bqemu/units.hpp"

namespace bqemu {

/// TI's INA228 current monitor at its I2C pins. Its one converter averages the bus voltage, the
/// shunt and the temperature in turn, as ADC_CONFIG says. It has no noise and no offset, and the
/// registers that it would work out from those three (current, power, energy, charge) read 0.
class Ina228 {
 public:
  enum class Fault { None, Unplugged, HoldsScl, HoldsSda, NeverConverts, IsAnIna238 };

  struct Pulls {
    bool scl = false, sda = false;
  };

  /// Times go by `clock_hz`, so a rate above the caller's makes a part that runs slow.
  explicit Ina228(std::int64_t clock_hz = kBoardClockHz, std::uint8_t address = 0x40);

  /// One period of that clock, with the levels on the two wires.
  Pulls clock(bool scl, bool sda);

  /// As after a dip in its supply.
  void reset();

  /// How many results it has had ready.
  std::uint64_t conversions() const { return conversions_; }

  Voltage shunt, bus;
  Temperature temperature;
  Fault fault = Fault::None;

 private:
  enum class Phase { Idle, Address, Pointer, Writing, Reading };

  void follow_bus(bool scl, bool sda);
  void end_bit();
  bool take_byte();
  void begin_read();
  void write_register(std::uint16_t value);

  void start_converting();
  void convert();
  void publish();

  std::int64_t clock_hz_;
  std::uint8_t address_;
  std::map<std::uint8_t, std::uint64_t> registers_;

  Phase phase_ = Phase::Idle;
  bool scl_ = true, sda_ = true, pulls_sda_ = false, acknowledged_ = false;
  int bits_ = 0, bytes_ = 0;  // clocked in this byte, and in this phase
  std::uint8_t byte_ = 0, pointer_ = 0;
  std::uint64_t data_ = 0;  // being sent from its top bit, or received

  struct Input {
    std::int64_t clocks = 0;  // of one conversion; 0 if it is left out
    double sum = 0;
  };
  std::array<Input, 3> inputs_;  // in the converter's order
  std::size_t input_ = 0;
  std::int64_t elapsed_ = 0, rounds_ = 0, rounds_wanted_ = 0;
  std::uint64_t conversions_ = 0;
};

}  // namespace bqemu
