#include "log/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "support/text.hpp"

namespace bqemu::logs {
namespace {

constexpr std::size_t kLastHeaderLine = 1000;
constexpr std::size_t kMostColumns = 4096;
constexpr std::size_t kMostLinesInRecord = 100;

// Rarest first: a file split by semicolons has commas and spaces inside its cells.
constexpr std::string_view kDelimiters = "\t;|, ";

bool is_comment(std::string_view line) {
  line = trim(line);
  // A spreadsheet's error in the first column is a bad cell, not a comment.
  for (const auto* error : {"#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NAME?"}) {
    if (line.starts_with(error)) return false;
  }
  return line.starts_with('#') || line.starts_with('%') || line.starts_with("//");
}

// Between spaces, "time [s]" is still one heading.
void join_units_to_names(Cells& cells) {
  Cells names;
  for (std::string& cell : cells) {
    if (!names.empty() && (cell.starts_with('[') || cell.starts_with('('))) {
      names.back() += " " + cell;
    } else {
      names.push_back(std::move(cell));
    }
  }
  cells = std::move(names);
}

Cells split_names(std::string_view record, char delimiter) {
  // A "#" with a cell to itself is the heading of the row numbers.
  if (is_comment(record)) {
    const std::string_view rest =
        record.substr(std::min(record.find_first_not_of("#%/ "), record.size()));
    if (!rest.starts_with(delimiter)) record = rest;
  }
  Cells names;
  split_cells(record, delimiter, names);
  if (delimiter == ' ') join_units_to_names(names);
  if (names.size() > kMostColumns) names.clear();
  return names;
}

// A line that names the time column, the current column or both.
struct Attempt {
  Header header;
  char delimiter = ',';
  std::optional<std::size_t> time;
  std::optional<std::size_t> current;
  bool commented = false;

  int score() const { return (time ? 1 : 0) + (current ? 1 : 0); }
  bool complete() const { return time && current; }

  bool has_data(const Cells& row) const {
    return (time && starts_like_number(cell_at(row, *time))) ||
           (current && starts_like_number(cell_at(row, *current)));
  }

  bool is_itself_data() const {
    return complete() && starts_like_number(header.names[*time]) &&
           starts_like_number(header.names[*current]);
  }

  // Where columns are given by position, only its shape tells a header from a title.
  bool covers(const Cells& row) const {
    const std::size_t width = header.names.size();
    if (delimiter == ' ') return row.size() == width;
    return row.size() > 1 && cell_at(row, width).empty();
  }

  bool has_units(const Cells& row) const {
    return (time && find_unit(Role::kTime, cell_at(row, *time)) != nullptr) ||
           (current && find_unit(Role::kCurrent, cell_at(row, *current)) != nullptr);
  }
};

Attempt try_as_header(std::string_view record, std::size_t line, std::string_view delimiters,
                      const LogOptions& options) {
  Attempt best;
  for (const char delimiter : delimiters) {
    Attempt attempt{{split_names(record, delimiter), {}, line}, delimiter};
    const Cells& names = attempt.header.names;
    if (names.size() < 2) continue;
    attempt.time = find_column(names, Role::kTime, options.time.name);
    attempt.current = find_column(names, Role::kCurrent, options.current.name);
    attempt.commented = is_comment(record);
    // Spaces would cut "Step Time,Current" into words that name the wrong thing.
    if (delimiter == ' ' && best.header.line != 0) break;
    if (attempt.complete()) return attempt;
    if (best.header.line == 0 || attempt.score() > best.score()) best = std::move(attempt);
  }
  return best;
}

std::string no_header(const Attempt& nearest, const LogOptions& options) {
  const Cells& names = nearest.header.names;
  if (nearest.score() > 0) {
    return nearest.time ? missing_column(names, Role::kCurrent, options.current.name)
                        : missing_column(names, Role::kTime, options.time.name);
  }
  return fmt::format(
      "no header in the first {} lines names a time and a current column: give --time-column and "
      "--current-column a heading or a position",
      kLastHeaderLine);
}

}  // namespace

Table::Table(const std::filesystem::path& path, const LogOptions& options) : lines_(path) {
  header_ = find_header(options);
  try {
    columns_ = choose_columns(header_, options);
  } catch (const InputError& error) {
    throw InputError({path.string(), header_.line}, error.cause());
  }
  // Neware's layered export indents its records by two cells, under cycle and step summaries.
  const Cells& names = header_.names;
  if (is_neware(names) && names[0].empty() && names[1].empty()) indent_ = 2;
}

const Cells* Table::next() {
  while (std::exchange(record_unread_, false) || read_record({&delimiter_, 1})) {
    if (is_comment(record_)) continue;
    split_cells(record_, delimiter_, row_);
    if (!holds_sample()) continue;
    check_width();
    return &row_;
  }
  return nullptr;
}

// A record is one line, unless a quoted cell runs on into the next.
bool Table::read_record(std::string_view delimiters) {
  const auto first = lines_.next();
  if (!first) return false;
  record_ = *first;
  line_ = lines_.line();
  const auto is_open = [&](char delimiter) { return !split_cells(record_, delimiter, row_); };
  while (std::ranges::count(record_, '"') % 2 != 0 && !is_comment(record_) &&
         std::ranges::any_of(delimiters, is_open)) {
    const auto more = lines_.next();
    if (!more || lines_.line() - line_ >= kMostLinesInRecord ||
        record_.size() > LineReader::kLongestLine) {
      throw InputError(where(), fmt::format("a quote opens here and is not closed within {} lines",
                                            kMostLinesInRecord));
    }
    record_.append("\n").append(*more);
  }
  return true;
}

// A title can pass for a header, so the header is the last such line before the data.
Header Table::find_header(const LogOptions& options) {
  const std::string_view delimiters =
      options.delimiter ? std::string_view(&*options.delimiter, 1) : kDelimiters;
  const bool by_position = position_in(options.time.name) && position_in(options.current.name);
  const std::string_view quoting = delimiters.size() > 1 ? "\t;," : delimiters;
  Attempt best;
  std::size_t first_line = 0;
  while (lines_.line() < kLastHeaderLine && read_record(quoting)) {
    if (key_of(record_).empty()) continue;
    if (first_line == 0) first_line = line_;
    const bool commented = is_comment(record_);
    if (best.complete()) {
      split_cells(record_, best.delimiter, row_);
      record_unread_ = !commented && best.has_data(row_) && (!by_position || best.covers(row_));
      if (record_unread_) break;
      if (Cells units = commented ? split_names(record_, best.delimiter) : row_;
          units.size() > 1 && best.has_units(units)) {
        best.header.units = std::move(units);
        continue;
      }
    }
    Attempt attempt = try_as_header(record_, line_, delimiters, options);
    if (by_position && attempt.is_itself_data()) {
      if (commented) continue;
      best = std::move(attempt);
      std::ranges::fill(best.header.names, "");
      record_unread_ = true;
      break;
    }
    const bool replaces = attempt.complete() && (best.commented || !commented);
    if (replaces || attempt.score() > best.score()) best = std::move(attempt);
  }
  if (first_line == 0) throw InputError({where().file, 1}, "the log is empty");
  if (!best.complete()) {
    throw InputError({where().file, best.score() > 0 ? best.header.line : first_line},
                     no_header(best, options));
  }
  delimiter_ = best.delimiter;
  return std::move(best.header);
}

bool Table::holds_sample() const {
  for (std::size_t i = 0; i < indent_; ++i) {
    if (!cell_at(row_, i).empty()) return false;
  }
  const std::size_t time = columns_.time.index;
  const std::size_t current = columns_.current.index;
  const auto repeats = [&](const Cells& above) {
    return cell_at(row_, time) == cell_at(above, time) &&
           cell_at(row_, current) == cell_at(above, current);
  };
  if (!repeats({})) return !repeats(header_.names) && !repeats(header_.units);
  // A short row of figures is a damaged sample, not a blank or a note.
  return row_.size() <= std::max(time, current) && std::ranges::any_of(row_, starts_like_number);
}

// A cell too many or too few moves values into the wrong column. Rows may still leave out closing
// cells that hold no number in the first row, such as a column of notes.
void Table::check_width() {
  const std::size_t width = header_.names.size();
  if (!fewest_cells_) {
    std::size_t cells = std::min(row_.size(), width);
    while (cells > 0 && !starts_like_number(row_[cells - 1])) --cells;
    cells = std::max({cells, columns_.time.index + 1, columns_.current.index + 1});
    fewest_cells_ = delimiter_ == ' ' ? width : cells;
  }
  while (row_.size() > width && row_.back().empty()) row_.pop_back();
  if (row_.size() >= *fewest_cells_ && row_.size() <= width) return;
  const bool comma_in_number = delimiter_ == ',' && row_.size() > width;
  throw InputError(where(),
                   fmt::format("the row has {} cell{} but line {} has {}{}", row_.size(),
                               row_.size() == 1 ? "" : "s", header_.line, width,
                               comma_in_number ? "; a cell with a comma in it needs quotes" : ""));
}

}  // namespace bqemu::logs
