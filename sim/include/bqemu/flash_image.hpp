#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <vector>

namespace bqemu {

using Bytes = std::vector<std::uint8_t>;

/// The contents of a chip's flash array. A blank byte is 0xFF.
using FlashImage = Bytes;

/// Reads `$readmemh` text into an image of `size` bytes. What the file leaves out is blank, and so
/// is all of a file that does not exist.
FlashImage load_flash_image(const std::filesystem::path& path, std::size_t size);

/// Replaces the file in one step, so that a crash leaves the old image or the new one.
void save_flash_image(const std::filesystem::path& path, const FlashImage& image);

}  // namespace bqemu
