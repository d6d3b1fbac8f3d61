#pragma once

#include <string>
#include <vector>

#include "outcome.hpp"

namespace bqemu::cli {

/// One test case for each outcome.
std::string junit_xml(const std::vector<Outcome>& outcomes);

}  // namespace bqemu::cli
