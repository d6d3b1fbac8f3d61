#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "bqemu/error.hpp"

namespace bqemu::logs {

struct NumberedLine {
  std::size_t number = 0;
  std::string text;
};

/// The lines in which to look for a log's header, without the blank ones.
struct Opening {
  static constexpr std::size_t kMostLines = 1000;

  Opening(const std::filesystem::path& path, std::size_t first_line);

  /// Where a line such as "Nb header lines : 10" or "[Data]" says that the header is.
  std::optional<std::size_t> stated_header_line() const;

  /// The line at `index`, with those that its open quote runs on into.
  std::string record_at(std::size_t index) const;

  std::vector<NumberedLine> lines;
  std::optional<InputError> odd_bytes;  ///< The first, which are left out of `lines`.
};

}  // namespace bqemu::logs
