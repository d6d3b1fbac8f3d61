#pragma once

#include <cstddef>
#include <filesystem>
#include <vector>

#include "text/cells.hpp"

namespace bqemu {

/// A small CSV file of numbers, held in memory.
struct NumberTable {
  static constexpr std::size_t kMostRows = 100'000;

  struct Row {
    std::size_t line = 0;
    std::vector<double> numbers;
  };

  Cells headings;  ///< The last line of `columns` cells above the numbers; empty if there is none.
  std::vector<Row> rows;
};

/// Passes over titles, comments and blank rows. Throws InputError, with the line, for a row that is
/// not just `columns` numbers.
NumberTable read_number_table(const std::filesystem::path& path, std::size_t columns);

}  // namespace bqemu
