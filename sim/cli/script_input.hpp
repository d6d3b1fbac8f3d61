#pragma once

#include <filesystem>

#include <memory>

#include "bqemu/simulation.hpp"
#include "output.hpp"

namespace bqemu::cli {

/// "-" is standard input.
Script load_script(const std::filesystem::path& path);

/// What checking the script found, on standard error.
void print_script_warnings(const Script& script, bool every_clock = false);

/// Has the simulation heed Ctrl-C from now on, and show how far its script is while the bar lives.
std::shared_ptr<ProgressBar> watch_script(Simulation& simulation, bool every_clock);

}  // namespace bqemu::cli
