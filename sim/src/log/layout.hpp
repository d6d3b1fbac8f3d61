#pragma once

// Where a log's table begins, and how its rows are split.

#include <cstddef>
#include <filesystem>
#include <optional>
#include <vector>

#include "bqemu/error.hpp"
#include "bqemu/log.hpp"
#include "text/cells.hpp"

namespace bqemu::logs {

struct Layout {
  std::filesystem::path path;
  Cells names;  ///< All empty in a log without a header.
  Cells units;  ///< The row of units under the names, if there is one.
  std::size_t header_line = 0;
  char delimiter = ',';
  bool wrapped = false;  ///< Each row is in quotes as a whole.

  /// The columns by which the header was recognized.
  std::optional<std::size_t> time, current;

  std::size_t first_row_line = 0;    ///< 0 if there is no row.
  std::size_t passed_over_line = 0;  ///< The first row of a shorter table above this one.
  std::vector<Cells> first_rows;

  Location header_place() const { return {path.string(), header_line}; }
};

/// Finds the header as the line that the rows under it agree with, starting where the file says
/// that it is. The header may lack a time or a current. Throws InputError if there is no table.
Layout find_layout(const std::filesystem::path& path, const LogOptions& options);

}  // namespace bqemu::logs
