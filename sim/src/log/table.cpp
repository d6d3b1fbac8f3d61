#include "log/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "log/formats.hpp"
#include "text/text.hpp"

namespace bqemu::logs {
namespace {

// So many rows, or so many decimals in each, were written by a program and not typed.
constexpr std::size_t kRowsOfAProgram = 8, kDecimalsOfAProgram = 3;

// An exponent counts among them.
std::size_t decimals_in(std::string_view cell) {
  const auto* mark = std::ranges::find_if(cell, [](char c) { return is_mark(c); });
  return mark == cell.end() ? 0 : static_cast<std::size_t>(cell.end() - mark) - 1;
}

bool has_exponent(std::string_view cell) {
  return starts_like_number(cell) && contains(cell, {"E", "e"});
}

// As "3.", "1.5E" and "1.5E-" do.
bool stops_inside_number(std::string_view cell) {
  return starts_like_number(cell) && contains(".,:Ee+-", {cell.substr(cell.size() - 1)});
}

}  // namespace

Table::Table(const Layout& layout, std::size_t time, std::size_t current)
    : layout_(layout),
      time_(time),
      current_(current),
      indented_(is_neware(layout.names) && layout.names[0].empty() && layout.names[1].empty()),
      lines_(layout.path),
      line_(layout.header_line) {
  lines_.tolerate_odd_bytes();
  while (lines_.line() + 1 < layout.first_row_line && lines_.next()) continue;
}

bool Table::next() {
  if (layout_.first_row_line == 0) return false;
  std::swap(row_, previous_row_);
  while (const std::optional<std::string_view> record = read_record()) {
    if (is_comment(*record)) continue;
    row_.split(*record, layout_.delimiter);
    if (layout_.wrapped) row_.unwrap(layout_.delimiter);
    if (!holds_sample()) continue;
    const bool open = !lines_.line_ended();
    if (!has_all_cells() || (open && rows_ >= 2 && row_.size() < fewest_cells_)) {
      leave_out_as_cut();
      break;
    }
    // A delimiter, a quote or a space after the last cell shows that it is all there.
    const std::string_view last = row_.back();
    if (open && record->ends_with(last)) ending_ = judge_last_cell();
    fewest_cells_ = std::min(fewest_cells_, row_.size());
    longest_ = std::max(longest_, last.size());
    shortest_ = std::min(shortest_, last.size());
    if (fewest_decimals_ > 0) fewest_decimals_ = std::min(fewest_decimals_, decimals_in(last));
    ++rows_;
    return true;
  }
  return false;
}

bool Table::look_ahead() {
  try {
    return !damaged_ && next();
  } catch (const InputError&) {
    damaged_ = true;
    return false;
  }
}

bool Table::may_be_cut_in(std::size_t column) const {
  if (ending_of(column) == Ending::kCut) return true;
  return !lines_.line_ended() && rows_ > 2 && column + 1 >= row_.size() &&
         row_[column].size() <= previous_row_[column].size();
}

// A record is one line, unless a quoted cell runs on into the next.
std::optional<std::string_view> Table::read_record() {
  std::optional<std::string_view> record = lines_.next();
  if (!record) return record;
  line_ = lines_.line();
  // A logger that loses power leaves zeros after the last thing that it wrote.
  if (lines_.odd_bytes() && !is_comment(*record)) {
    const InputError error = *lines_.odd_bytes();
    if (!trim(*record).empty()) leave_out_as_cut();
    if (!nothing_follows()) throw InputError(error);
    return std::nullopt;
  }
  while (has_open_quote(*record, {&layout_.delimiter, 1})) {
    joined_lines_ = std::string(*record);
    const auto more = lines_.next();
    if (!more && lines_.line() == line_) {
      leave_out_as_cut();
      return std::nullopt;
    }
    if (!more || lines_.line() - line_ >= kMostLinesInRecord ||
        joined_lines_.size() > LineReader::kLongestLine) {
      throw InputError(where(), "a quote opens here and is not closed within " +
                                    counted(kMostLinesInRecord, "line"));
    }
    record = joined_lines_.append("\n").append(*more);
  }
  return record;
}

bool Table::holds_sample() const {
  // Neware's layered export indents its records by two cells, under cycle and step summaries.
  if (indented_ && !(row_[0].empty() && row_[1].empty())) return false;
  if (starts_like_number(row_[time_])) return true;
  const auto repeats = [&](const Cells& above) {
    return row_[time_] == cell_at(above, time_) && row_[current_] == cell_at(above, current_);
  };
  if (!repeats({})) return !repeats(layout_.names) && !repeats(layout_.units);
  // A short row of figures is a damaged sample, not a blank or a note.
  return row_.size() <= std::max(time_, current_) && std::ranges::any_of(row_, starts_like_number);
}

// A cell too many or too few moves values into the wrong column, so only the last row may be short.
// Any row may leave out closing cells that hold no number in the first, such as a column of notes.
bool Table::has_all_cells() {
  const std::size_t width = layout_.names.size();
  if (rows_ == 0) {
    std::size_t cells = std::min(row_.size(), width);
    while (cells > 0 && !starts_like_number(row_[cells - 1])) --cells;
    needed_cells_ = layout_.delimiter == ' ' ? width : std::max({cells, time_ + 1, current_ + 1});
  }
  while (row_.size() > width && row_.back().empty()) row_.pop_back();
  if (row_.size() >= needed_cells_ && row_.size() <= width) return true;
  if (row_.size() < width && rows_ > 0 && nothing_follows()) return false;
  const bool comma_in_number = layout_.delimiter == ',' && row_.size() > width;
  throw InputError(where(),
                   fmt::format("the row has {} but line {} has {}{}", counted(row_.size(), "cell"),
                               layout_.header_line, width,
                               comma_in_number ? "; a cell with a comma in it needs quotes" : ""));
}

// Goes by the way that the rows before it end.
Ending Table::judge_last_cell() const {
  const std::string_view cell = row_.back(), above = previous_row_[row_.size() - 1];
  if (stops_inside_number(cell) && !stops_inside_number(above)) return Ending::kCut;
  if (cell.empty() || cell == above || cell.size() >= longest_) return Ending::kWhole;
  return rows_ >= 2 && breaks_pattern(cell, above) ? Ending::kCut : Ending::kDoubtful;
}

bool Table::breaks_pattern(std::string_view cell, std::string_view above) const {
  const bool many_rows = rows_ >= kRowsOfAProgram;
  // Typed logs often end with the load switched off.
  if (cell == "0" && !(many_rows && above.starts_with('0'))) return false;
  if (above.starts_with(cell) || !starts_like_number(cell)) return above.starts_with(cell);
  if (decimals_in(cell) < fewest_decimals_) {
    return many_rows || fewest_decimals_ >= kDecimalsOfAProgram;
  }
  const bool same_sign = cell.starts_with('-') == above.starts_with('-');
  return many_rows &&
         ((cell.size() < shortest_ && same_sign) || (has_exponent(above) && !has_exponent(cell)));
}

bool Table::nothing_follows() {
  while (const auto text = lines_.next()) {
    if (!trim(*text).empty()) return false;
  }
  return true;
}

}  // namespace bqemu::logs
