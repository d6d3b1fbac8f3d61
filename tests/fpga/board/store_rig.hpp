#pragma once

#include <functional>
#include <memory>

#include "bqemu/board_spi_flash.hpp"

namespace bqemu::test {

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

  void clock();

  /// The gauge writes a byte, which takes a clock.
  void change(std::size_t address, std::uint8_t value);

  /// Runs until all is saved or the store has given up; false after a simulated second.
  bool settle(const std::function<void()>& after_each_spi_byte = {});

  /// Changes every byte, then settles.
  bool save(const Bytes& image, const std::function<void()>& after_each_spi_byte = {});

  bool restored() const;
  bool unsaved() const;
  bool failed() const;
  bool silent() const;

  /// The store has just read this byte of the array.
  bool is_copying(std::size_t address) const;

  SpiFlash flash;
  Bytes array = Bytes(kArrayBytes, 0xFF);
  std::int64_t clocks = 0;
  bool array_is_busy = false;  ///< the gauge has the port

 private:
  struct Rtl;
  std::unique_ptr<Rtl> rtl_;
  bool changing_ = false;
  std::optional<std::size_t> read_address_;
};

}  // namespace bqemu::test
