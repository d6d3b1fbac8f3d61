#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

namespace bqemu {

struct NumberRow {
  std::size_t line = 0;
  std::vector<double> numbers;
};

/// Reads the named columns of a small CSV file, in the order of `names`. It passes over titles,
/// comments, blank rows and other columns. Throws InputError, with the line.
std::vector<NumberRow> read_number_table(const std::filesystem::path& path,
                                         const std::vector<std::string>& names,
                                         std::size_t most_rows);

}  // namespace bqemu
