#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <string>

#include "bqemu/simulation.hpp"

namespace bqemu::cli {

// A request is: kTellProtocol, "json" or "text", the client's folder, and the statements.
// A reply is: the exit status, standard output, and standard error.
inline constexpr std::string_view kTellProtocol = "bqemu tell 1";

template <std::size_t kCount>
std::string join_fields(const std::array<std::string, kCount>& fields) {
  return fmt::format("{}", fmt::join(fields, std::string_view("\0", 1)));
}

template <std::size_t kCount>
std::array<std::string, kCount> split_fields(std::string_view message) {
  std::array<std::string, kCount> fields;
  for (std::size_t i = 0; i + 1 < kCount; ++i) {
    fields[i] = message.substr(0, message.find('\0'));
    message.remove_prefix(std::min(fields[i].size() + 1, message.size()));
  }
  fields.back() = message;
  return fields;
}

/// Runs the request's statements, and returns what to print.
std::string answer_tell(Simulation& simulation, const std::string& request);

/// A line about the script `file`.
std::string describe(const std::string& file, const PackWarning& warning);

}  // namespace bqemu::cli
