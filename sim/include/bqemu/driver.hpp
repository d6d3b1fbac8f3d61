#pragma once

#include <cstdint>
#include <string_view>

#include "bqemu/chip.hpp"

namespace bqemu {

/// A chip's registers through whole bus transfers. A failed transfer throws BusError.
class Driver {
 public:
  explicit Driver(const ChipType& type) : type_(type) {}
  virtual ~Driver() = default;

  const ChipType& type() const { return type_; }

  /// A register of several bytes is read without tearing. A signed one is sign-extended.
  std::int64_t read(const Register& reg);
  std::int64_t read(std::string_view name) { return read(type_.find_register(name)); }
  std::uint8_t read(int address);

  void write(const Register& reg, std::int64_t value);
  void write(std::string_view name, std::int64_t value) { write(type_.find_register(name), value); }
  void write(int address, std::uint8_t value);

 protected:
  virtual std::uint64_t read_bytes(std::uint16_t address, int bytes) = 0;
  virtual void write_byte(std::uint16_t address, std::uint8_t value) = 0;

 private:
  const ChipType& type_;
};

/// What the bq2019 and bq2023 have in common.
class CounterDriver : public Driver {
 public:
  /// The charge in one count of DCR or CCR, times the sense resistance.
  static constexpr double kVoltHoursPerCount = 3.0525e-6;

  /// The bits of CLR that clear a counter.
  enum Counter : std::uint8_t { kDcr = 1, kCcr = 2, kScr = 4, kDtc = 8, kCtc = 16, kAll = 31 };

  struct Counters {
    std::uint16_t dcr, ccr, scr, dtc, ctc;
    bool slow_charge, slow_discharge;  ///< STC and STD

    bool operator==(const Counters&) const = default;
  };

  using Driver::Driver;

  Counters counters();

  /// These leave the rest of their register as it is.
  void clear(std::uint8_t counters);
  void set_stat(bool released);
  void set_wake_level(int woe);

 protected:
  void change_bits(std::string_view name, std::uint8_t mask, std::uint8_t bits);
};

}  // namespace bqemu
