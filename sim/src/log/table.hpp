#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "log/layout.hpp"
#include "text/line_reader.hpp"

namespace bqemu::logs {

/// A file without a final line break was typed so, or stops in the middle of its last cell.
enum class Ending { kWhole, kDoubtful, kCut };

/// How many rows something befell, for a warning at the first.
struct RowCount {
  std::size_t rows = 0, first_line = 0;

  void add(std::size_t line, std::size_t more = 1) {
    if (rows == 0) first_line = line;
    rows += more;
  }
};

/// Streams the rows of data under a log's header. A last line that is cut short is left out.
class Table {
 public:
  /// `time` and `current` are the columns that tell a row from a note. `layout` must outlive this.
  Table(const Layout& layout, std::size_t time, std::size_t current);

  /// Goes to the next row. False at the end.
  bool next();
  /// Like next(), but a damaged row ends the table and is left for the reader to report.
  bool look_ahead();

  const CellRow& row() const { return row_; }
  Location where() const { return {layout_.path.string(), line_}; }
  std::size_t line() const { return line_; }

  /// Whether the file may have cut off this cell of the row.
  Ending ending_of(std::size_t column) const {
    return column + 1 == row_.size() ? ending_ : Ending::kWhole;
  }
  /// Whether a cut would explain why this cell makes no sense.
  bool may_be_cut_in(std::size_t column) const;

  /// The last line, if it was left out; otherwise 0.
  std::size_t cut_line() const { return cut_line_; }
  void leave_out_as_cut() { cut_line_ = line_; }

 private:
  std::optional<std::string_view> read_record();
  bool holds_sample() const;
  bool has_all_cells();
  Ending judge_last_cell() const;
  bool breaks_pattern(std::string_view cell, std::string_view above) const;
  bool nothing_follows();

  const Layout& layout_;
  std::size_t time_, current_;
  bool indented_;
  LineReader lines_;
  std::string joined_lines_;
  CellRow row_, previous_row_;
  std::size_t line_, rows_ = 0, cut_line_ = 0;
  bool damaged_ = false;
  Ending ending_ = Ending::kWhole;

  // Of the rows so far, and of their last cells.
  std::size_t needed_cells_ = 0, fewest_cells_ = SIZE_MAX;
  std::size_t longest_ = 0, shortest_ = SIZE_MAX, fewest_decimals_ = SIZE_MAX;
};

}  // namespace bqemu::logs
