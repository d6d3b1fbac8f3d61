#pragma once

#include <filesystem>

#include "bqemu/board.hpp"
#include "commands.hpp"

namespace bqemu::cli {

/// Prints what is amiss in a flash image that the chip takes all the same.
void warn_of_image(const std::filesystem::path& file, const ChipType& chip,
                   const FlashImage& image);

/// Says what became of each part of the pack. Fails if the board could not take its ID.
ExitStatus load_pack_file(Board& board, const std::filesystem::path& file, bool as_json);

/// What `make bitstream PACK=` takes from a pack file, as JSON.
ExitStatus print_pack_variables(const std::filesystem::path& file);

}  // namespace bqemu::cli
