#pragma once

#include <string>
#include <vector>

#include "bqemu/monitor.hpp"
#include "output.hpp"

namespace bqemu::cli {

/// A line about the script or capture `file`.
std::string describe(const std::string& file, const Warning& warning);
std::string describe(const std::string& file, const Cause& cause);

/// What a last line starts with: FAIL, PASS, or WARN for a pass with something to report.
std::string_view verdict_word(bool passed, bool nothing_to_report);

/// On standard error.
void print_warnings(const std::string& file, const std::vector<Warning>& warnings);

Json to_json(const std::vector<Warning>& warnings);
Json to_json(const std::vector<Cause>& causes);
Json to_json(const Transfer& transfer);

}  // namespace bqemu::cli
