#include "log/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "log/formats.hpp"
#include "text/text.hpp"

namespace bqemu::logs {

Table::Table(const Layout& layout, std::size_t time, std::size_t current)
    : layout_(layout),
      time_(time),
      current_(current),
      lines_(layout.path),
      line_(layout.header.line) {
  lines_.tolerate_odd_bytes();
  const std::size_t first = layout.first_row_line != 0 ? layout.first_row_line : line_ + 1;
  while (lines_.line() + 1 < first && lines_.next()) continue;
  // Neware's layered export indents its records by two cells, under cycle and step summaries.
  const Cells& names = layout.header.names;
  if (is_neware(names) && names[0].empty() && names[1].empty()) indent_ = 2;
}

const Cells* Table::next() {
  std::swap(row_, previous_row_);
  while (layout_.first_row_line != 0 && read_record()) {
    if (is_comment(record_)) continue;
    split_cells(record_, layout_.delimiter, row_);
    if (layout_.wrapped) unwrap_row(record_, layout_.delimiter, row_);
    if (!holds_sample()) continue;
    const bool open = !lines_.line_ended();
    if (!has_all_cells() || (open && rows_ >= 2 && row_.size() < narrowest_row_)) {
      leave_out_as_cut();
      break;
    }
    if (ends_in_cell()) {
      ending_ = last_cell_.judge(row_.back(), cell_at(previous_row_, row_.size() - 1));
    }
    last_cell_.learn(row_.back());
    narrowest_row_ = std::min(narrowest_row_, row_.size());
    ++rows_;
    return &row_;
  }
  return nullptr;
}

const Cells* Table::look_ahead() {
  try {
    return damaged_ ? nullptr : next();
  } catch (const InputError&) {
    damaged_ = true;
    return nullptr;
  }
}

bool Table::may_be_cut_in(std::size_t column) const {
  return !lines_.line_ended() && rows_ > 2 && column + 1 >= row_.size() &&
         cell_at(row_, column).size() <= cell_at(previous_row_, column).size();
}

// A record is one line, unless a quoted cell runs on into the next.
bool Table::read_record() {
  const auto first = lines_.line() < layout_.last_line ? lines_.next() : std::nullopt;
  if (!first) return false;
  record_ = *first;
  line_ = lines_.line();
  // A logger that loses power leaves zeros after the last thing that it wrote.
  if (const auto& odd_bytes = lines_.odd_bytes(); odd_bytes && !is_comment(record_)) {
    const InputError error = *odd_bytes;
    if (!nothing_follows()) throw InputError(error);
    if (!trim(record_).empty()) leave_out_as_cut();
    return false;
  }
  while (has_open_quote(record_, {&layout_.delimiter, 1})) {
    const auto more = lines_.next();
    if (!more && lines_.line() == line_) {
      leave_out_as_cut();
      return false;
    }
    if (!more || lines_.line() - line_ >= kMostLinesInRecord ||
        record_.size() > LineReader::kLongestLine) {
      throw InputError(where(), fmt::format("a quote opens here and is not closed within {} lines",
                                            kMostLinesInRecord));
    }
    record_.append("\n").append(*more);
  }
  return true;
}

bool Table::holds_sample() const {
  for (std::size_t i = 0; i < indent_; ++i) {
    if (!cell_at(row_, i).empty()) return false;
  }
  const auto repeats = [&](const Cells& above) {
    return cell_at(row_, time_) == cell_at(above, time_) &&
           cell_at(row_, current_) == cell_at(above, current_);
  };
  if (!repeats({})) return !repeats(layout_.header.names) && !repeats(layout_.header.units);
  // A short row of figures is a damaged sample, not a blank or a note.
  return row_.size() <= std::max(time_, current_) && std::ranges::any_of(row_, starts_like_number);
}

// A cell too many or too few moves values into the wrong column, so only the last row may be short.
// Any row may leave out closing cells that hold no number in the first, such as a column of notes.
bool Table::has_all_cells() {
  const std::size_t width = layout_.header.names.size();
  if (!fewest_cells_) {
    std::size_t cells = std::min(row_.size(), width);
    while (cells > 0 && !starts_like_number(row_[cells - 1])) --cells;
    fewest_cells_ = layout_.delimiter == ' ' ? width : std::max({cells, time_ + 1, current_ + 1});
  }
  while (row_.size() > width && row_.back().empty()) row_.pop_back();
  if (row_.size() >= *fewest_cells_ && row_.size() <= width) return true;
  if (row_.size() < width && rows_ > 0 && nothing_follows()) return false;
  const bool comma_in_number = layout_.delimiter == ',' && row_.size() > width;
  throw InputError(where(),
                   fmt::format("the row has {} but line {} has {}{}", counted(row_.size(), "cell"),
                               layout_.header.line, width,
                               comma_in_number ? "; a cell with a comma in it needs quotes" : ""));
}

// A delimiter, a quote or a space after the last cell shows that it is all there.
bool Table::ends_in_cell() const {
  return !lines_.line_ended() && record_.ends_with(row_.back());
}

bool Table::nothing_follows() {
  while (const auto text = lines_.next()) {
    if (!trim(*text).empty()) return false;
  }
  return true;
}

}  // namespace bqemu::logs
