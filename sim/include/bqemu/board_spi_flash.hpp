#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>

#include "bqemu/board_logic.hpp"
#include "bqemu/flash_image.hpp"
#include "bqemu/units.hpp"

namespace bqemu {

/// The W25Q128JV's typical times, and the wake-up time of slower parts.
struct SpiFlashTiming {
  Duration wake = std::chrono::microseconds{30};
  Duration program = std::chrono::microseconds{400};
  Duration erase = std::chrono::milliseconds{45};
};

/// A 16 MB 25-series flash at its pins. It starts blank, and in deep power-down, as an iCE40 leaves
/// it. Commands: AB wake, B9 power down, 06 and 04 write enable and disable, 05 status, 03 read,
/// 02 page program, 20 sector erase, 9F JEDEC ID.
class SpiFlash {
 public:
  static constexpr std::uint32_t kBytes = 1 << 24, kSectorBytes = 4096, kPageBytes = 256;

  explicit SpiFlash(const SpiFlashTiming& timing = {}) : timing_(timing) {}

  /// One period of the board's clock. Returns MISO, which is high when it is not driven.
  bool clock(bool cs_n, bool sck, bool mosi);

  /// Leaves a program or erase part done, with bits chosen by `seed`, and starts again as above.
  void cut_power(unsigned seed);

  /// While set, program and erase take their time and change nothing.
  void set_worn_out(bool worn_out) { worn_out_ = worn_out; }

  /// While set, program and erase are ignored, as under the block protection bits.
  void set_write_protected(bool write_protected) { write_protected_ = write_protected; }

  /// MISO has this level for the next `time`, whatever the flash sends.
  void hold_miso(bool level, Duration time);

  Bytes read(std::uint32_t address, std::size_t count) const;
  void write(std::uint32_t address, const Bytes& bytes);

  /// A raw dump from address 0, as `iceprog -R` writes it. A missing file is a blank flash.
  void load(const std::filesystem::path& path);
  void save(const std::filesystem::path& path) const;

  bool busy() const { return operation_.has_value(); }
  std::uint64_t bytes_clocked() const { return bytes_clocked_; }
  std::uint64_t operations_done() const { return operations_done_; }

  /// Commands that came while it was asleep, busy or not enabled, or were cut short or unknown.
  std::uint64_t commands_ignored() const { return commands_ignored_; }

  /// By the sector's first address.
  const std::map<std::uint32_t, int>& erase_counts() const { return erase_counts_; }

 private:
  struct Operation {
    std::uint32_t address;
    Bytes result;
    std::int64_t start, end;
  };

  std::uint8_t at(std::uint32_t address) const;
  std::uint32_t address() const;
  bool accepts(std::uint8_t opcode) const;
  std::uint8_t next_output() const;
  bool execute();
  void start(std::uint32_t address, Bytes result, Duration time);

  SpiFlashTiming timing_;
  std::map<std::uint32_t, Bytes> sectors_;  // those that have been written
  std::map<std::uint32_t, int> erase_counts_;
  std::optional<Operation> operation_;
  std::int64_t clocks_ = 0, awake_from_ = 0, held_until_ = 0;
  bool asleep_ = true, enabled_ = false, worn_out_ = false, write_protected_ = false;
  bool held_level_ = true;

  Bytes received_;  // since CS fell
  int bits_ = 0;
  std::uint8_t input_ = 0, output_ = 0xFF;
  bool selected_ = false, accepted_ = false, sck_ = false, miso_ = true;
  std::uint64_t bytes_clocked_ = 0, operations_done_ = 0, commands_ignored_ = 0;
};

}  // namespace bqemu
