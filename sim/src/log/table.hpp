#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "bqemu/log.hpp"
#include "log/cells.hpp"
#include "log/columns.hpp"
#include "support/line_reader.hpp"

namespace bqemu::logs {

/// Finds the header and the delimiter of a log, and streams the rows of data under it.
class Table {
 public:
  Table(const std::filesystem::path& path, const LogOptions& options);

  const Columns& columns() const { return columns_; }
  char delimiter() const { return delimiter_; }

  /// The next row, valid until the next call, or null at the end.
  const Cells* next();

  /// Where the row last returned begins.
  Location where() const { return {lines_.where().file, line_}; }
  std::size_t line() const { return line_; }
  std::size_t header_line() const { return header_.line; }

 private:
  bool read_record(std::string_view delimiters);
  Header find_header(const LogOptions& options);
  bool holds_sample() const;
  void check_width();

  LineReader lines_;
  std::string record_;
  std::size_t line_ = 0;
  bool record_unread_ = false;
  Cells row_;

  char delimiter_ = ',';
  Header header_;
  Columns columns_{};
  std::size_t indent_ = 0;
  std::optional<std::size_t> fewest_cells_;
};

}  // namespace bqemu::logs
