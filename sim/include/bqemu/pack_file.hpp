#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "bqemu/cell.hpp"
#include "bqemu/model.hpp"

namespace bqemu {

/// What has become of a pack, besides its flash.
struct PackState {
  ChipState chip;
  Temperature temperature;
  std::optional<Cell> cell;
  double charge_mah = 0, discharge_mah = 0;  ///< the true totals
};

inline constexpr int kPackFormat = 1;
inline constexpr std::size_t kLargestPackFile = 1 << 20;  ///< in bytes

/// Reads a pack file of this chip. Throws InputError with the file, the line and the cause.
ChipConfig load_pack(const std::filesystem::path& path, const ChipType& type);

/// The name of the chip that a pack file is for.
std::string chip_in_pack_file(const std::filesystem::path& path);

/// Replaces the file in one step. It leaves out the pack's name and whether it is inserted.
void save_pack(const std::filesystem::path& path, const ChipConfig& pack);

}  // namespace bqemu
