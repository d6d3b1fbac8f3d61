#pragma once

#include <optional>
#include <span>

#include "bqemu/driver.hpp"
#include "bqemu/sdq_host.hpp"

namespace bqemu {

/// Every transfer checks every CRC that the chip sends, and throws BusError for a wrong one.
class Bq2023 : public CounterDriver {
 public:
  static constexpr int kPageBytes = 32;
  static constexpr int kFlashPages = 7;

  /// The address exists, directly or as an alias.
  static bool is_mapped(std::uint16_t address);

  /// A write to the address needs the program code.
  static bool is_flash(std::uint16_t address);

  /// A write takes a further byte after this address. Otherwise the part waits for a reset.
  static bool write_goes_on_after(std::uint16_t address);

  explicit Bq2023(SdqHost& host) : CounterDriver(bq2023_type()), host_(host) {}

  /// Later transfers use Match ROM with this ID, or Skip ROM without one.
  void select(const std::optional<RomId>& id) { selected_ = id; }

  Temperature temperature();
  std::uint8_t program_profile();

  /// From `address` to the end of its page, with the page CRC.
  Bytes read_page(std::uint16_t address);

  /// From `address` to the end of the map, with the field CRC.
  Bytes read_field(std::uint16_t address);

  /// Writes consecutive bytes in one command, and returns what the chip read back.
  Bytes write_memory(std::uint16_t address, std::span<const std::uint8_t> data);

  void erase_page(int page);

  /// Clears the page's bit in FED, for good.
  void lock_page(int page);

 protected:
  std::uint64_t read_bytes(std::uint16_t address, int bytes) override;
  void write_byte(std::uint16_t address, std::uint8_t value) override;

 private:
  void address_chip();
  void send_checked(const Bytes& bytes, std::uint8_t seed = 0);
  void expect_crc(std::uint8_t expected);
  void confirm(Duration operation_time);
  Bytes read_run(std::uint8_t command, std::uint16_t address, int run_bytes);

  SdqHost& host_;
  std::optional<RomId> selected_;
};

}  // namespace bqemu
