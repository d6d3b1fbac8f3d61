#pragma once

#include <string>

#include "bqemu/simulation.hpp"

namespace bqemu::cli {

/// The server's half of `bqemu tell`: runs the request's statements, and returns what to print.
std::string answer_tell(Simulation& simulation, const std::string& request);

/// A line about the script `file`.
std::string describe(const std::string& file, const PackWarning& warning);

}  // namespace bqemu::cli
