#pragma once

#include <filesystem>
#include <vector>

#include "bqemu/script.hpp"

namespace bqemu::cli {

/// "-" is standard input.
Script load_script(const std::filesystem::path& path);

/// What checking the script found, on standard error.
void print_script_warnings(const Script& script, bool every_clock = false);

/// The flash images and logs that a script reads, which no output may overwrite.
std::vector<std::filesystem::path> files_used_by(const Script& script);

}  // namespace bqemu::cli
