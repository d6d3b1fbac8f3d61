#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <string>

#include "log/last_cell.hpp"
#include "log/layout.hpp"
#include "text/cells.hpp"
#include "text/line_reader.hpp"

namespace bqemu::logs {

/// Streams the rows of data under a log's header. A last line that is cut short is left out.
class Table {
 public:
  /// `time` and `current` are the columns that tell a row from a note. `layout` must outlive this.
  Table(const Layout& layout, std::size_t time, std::size_t current);

  /// The next row, valid until the next call, or null at the end.
  const Cells* next();

  /// Like next(), but a damaged row ends the table and is left for the reader to report.
  const Cells* look_ahead();

  /// Where the row last returned begins.
  Location where() const { return {lines_.where().file, line_}; }
  std::size_t line() const { return line_; }

  /// Whether the file may have cut off this cell of the row last returned.
  Ending ending_of(std::size_t column) const {
    return column + 1 == row_.size() ? ending_ : Ending::kWhole;
  }
  /// Whether a cut would explain why this cell makes no sense.
  bool may_be_cut_in(std::size_t column) const;

  /// The last line, if it was left out; otherwise 0.
  std::size_t cut_line() const { return cut_line_; }
  void leave_out_as_cut() { cut_line_ = line_; }

 private:
  bool read_record();
  bool holds_sample() const;
  bool has_all_cells();
  bool ends_in_cell() const;
  bool nothing_follows();

  const Layout& layout_;
  std::size_t time_, current_;
  std::size_t indent_ = 0;

  LineReader lines_;
  std::string record_;
  std::size_t line_ = 0;
  Cells row_, previous_row_;
  std::size_t rows_ = 0;
  bool damaged_ = false;

  std::optional<std::size_t> fewest_cells_;
  std::size_t narrowest_row_ = std::numeric_limits<std::size_t>::max();
  LastCell last_cell_;
  Ending ending_ = Ending::kWhole;
  std::size_t cut_line_ = 0;
};

}  // namespace bqemu::logs
