#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "bqemu/board_spi_flash.hpp"

namespace bqemu::test {

/// What went to the SPI flash while it was selected. The times are in clocks.
struct SpiCommand {
  std::int64_t start = 0, end = 0;
  Bytes sent;
  int bits = 0;
};

/// bq_store alone, with an array in C++. Once it has started, its timers run twelve times too fast.
class StoreRig {
 public:
  static constexpr std::size_t kArrayBytes = 240;
  static constexpr std::uint32_t kRingStart = 0x10'0000, kImageTag = 0x1234'5678;

  /// Powers up with a blank array, and runs until the store lets the gauge start.
  explicit StoreRig(SpiFlash spi_flash, const std::function<void(StoreRig&)>& while_starting = {});
  ~StoreRig();
  StoreRig(const StoreRig&) = delete;
  StoreRig& operator=(const StoreRig&) = delete;

  /// Resets the store, cuts the flash's power and blanks the array, and then runs as at power-up.
  void restart(const std::function<void(StoreRig&)>& while_starting = {});

  void clock();

  /// The gauge writes a byte, which takes a clock.
  void change(std::size_t address, std::uint8_t value);

  /// Runs until all is saved or the store has given up; false after a simulated second.
  bool settle(const std::function<void()>& after_each_spi_byte = {});

  /// Changes every byte, then settles.
  bool save(const Bytes& image, const std::function<void()>& after_each_spi_byte = {});

  bool present() const;
  bool restored() const;
  bool unsaved() const;
  bool failed() const;
  bool silent() const;
  /// The record that was restored or saved last holds an ID.
  bool with_id() const;

  /// The store has just read this byte of the array.
  bool is_copying(std::size_t address) const;

  SpiFlash flash;
  Bytes array = Bytes(kArrayBytes, 0xFF);
  std::int64_t clocks = 0;
  bool array_is_busy = false;  ///< the gauge has the port
  bool held = false;           ///< the array is not fit to be saved
  bool has_id = false;         ///< the PC has written an ID
  std::uint32_t id_tag = 0;    ///< the halves of the bitstream's own ID, XORed
  std::vector<SpiCommand> commands;
  std::optional<std::uint8_t> maker;  ///< in place of the flash's own code

 private:
  void clock_flash(bool selected, bool sck, bool mosi);

  struct Rtl;
  std::unique_ptr<Rtl> rtl_;
  bool changing_ = false, selected_ = false, sck_ = false;
  std::optional<std::size_t> read_address_;
};

}  // namespace bqemu::test
