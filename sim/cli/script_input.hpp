#pragma once

#include <filesystem>

#include "bqemu/script.hpp"

namespace bqemu::cli {

/// "-" is standard input.
Script load_script(const std::filesystem::path& path);

/// What checking the script found, on standard error.
void print_script_warnings(const Script& script, bool every_clock = false);

}  // namespace bqemu::cli
