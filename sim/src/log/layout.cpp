#include "log/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "log/heading.hpp"
#include "text/line_reader.hpp"

namespace bqemu::logs {
namespace {

constexpr std::size_t kMostColumns = 4096;
constexpr std::size_t kFewestRows = 2;
constexpr std::size_t kFirstRows = 50;

// Rarest first: a file split by semicolons has commas and spaces inside its cells.
constexpr std::string_view kDelimiters = "\t;|, ";

// The lines in which to look for the header, without the blank ones.
struct Preamble {
  static constexpr std::size_t kMostLines = 1000, kRowsUnderLastHeader = 10;
  static constexpr std::size_t kMostBytes = 16 * LineReader::kLongestLine;

  Preamble(const std::filesystem::path& path, std::size_t first_line)
      : channel(path.stem().string()) {
    channel.resize(std::min(channel.find(" - "), channel.size()));
    LineReader reader(path);
    reader.tolerate_odd_bytes();
    const std::size_t end = first_line + kMostLines + kRowsUnderLastHeader;
    try {
      for (std::size_t bytes = 0; reader.line() < end && bytes < kMostBytes;) {
        const std::optional<std::string_view> text = reader.next();
        if (!text) break;
        if (reader.line() < first_line) continue;
        if (!odd_bytes) odd_bytes = reader.odd_bytes();
        bytes += text->size();
        if (text->find_first_not_of(kDelimiters) != text->npos)
          lines.emplace_back(reader.line(), *text);
      }
    } catch (const InputError& error) {
      throw InputError(odd_bytes.value_or(error));
    }
  }

  // Where a line such as "Nb header lines : 10" or "[Data]" says that the header is.
  std::optional<std::size_t> stated_header_line() const {
    constexpr std::size_t kLongestStatement = 200;
    for (const auto& [number, text] : lines) {
      if (text.size() > kLongestStatement || text.find_first_of("[Hh") == text.npos) continue;
      const std::string key = key_of(text);
      if (key == "data") return number + 1;
      if (!contains(key, {"header"}) || !contains(key, {"lines", "rows"})) continue;
      if (const auto index = position_in(words_of(text).back())) return *index + 1;
    }
    return std::nullopt;
  }

  // The line at `index`, with those that its open quote runs on into.
  std::string record_at(std::size_t index) const {
    std::string record = lines[index].second;
    const std::size_t end = std::min(lines.size(), index + kMostLinesInRecord);
    for (std::size_t i = index + 1; has_open_quote(record, "\t;,"); ++i) {
      if (i == end || record.size() > LineReader::kLongestLine) return lines[index].second;
      record.append("\n").append(lines[i].second);
    }
    return record;
  }

  std::string channel;  // "Main current" of a file "Main current - Arc.csv"
  std::vector<std::pair<std::size_t, std::string>> lines;  // each with its number
  std::optional<InputError> odd_bytes;                     // the first, which `lines` are without
};

// Between spaces, "time [s]" is still one heading.
Cells with_units_joined(Cells cells) {
  Cells names;
  for (std::string& cell : cells) {
    if (!names.empty() && (cell.starts_with('[') || cell.starts_with('('))) {
      names.back() += " " + cell;
    } else {
      names.push_back(std::move(cell));
    }
  }
  return names;
}

bool is_unit(Dimension dimension, std::string_view cell) {
  return !is_gap(cell) && find_unit(dimension, cell) != nullptr;
}

bool are_units(const Cells& cells) {
  return std::ranges::any_of(cells, std::bind_front(is_unit, Dimension::kTime)) &&
         std::ranges::any_of(cells, std::bind_front(is_unit, Dimension::kCurrent));
}

std::optional<std::size_t> find_column(const Cells& names, Role role, const std::string& choice) {
  const auto found = candidates_for(names, role, choice);
  return found.empty() ? std::nullopt : std::optional(found[0].index);
}

// A line taken for the header, and what the lines under it make of that.
struct Attempt : Layout {
  bool commented = false;
  std::size_t agreeing_rows = 0;

  int score() const { return (time ? 1 : 0) + (current ? 1 : 0); }
  bool complete() const { return time && current; }

  Cells row_of(std::string_view record) const { return split_cells(record, delimiter, wrapped); }

  Cells names_in(std::string_view record) {
    // A "#" with a cell to itself is the heading of the row numbers.
    if (is_comment(record)) {
      const std::string_view rest =
          record.substr(std::min(record.find_first_not_of("#%/ "), record.size()));
      if (!rest.starts_with(delimiter)) record = rest;
    }
    CellRow row;
    row.split(record, delimiter);
    if (row.unwrap(delimiter) && names.empty()) wrapped = true;
    const Cells cells = delimiter == ' ' ? with_units_joined(row.copy()) : row.copy();
    return cells.size() <= kMostColumns ? cells : Cells();
  }

  bool has_figure(const Cells& row) const {
    return complete() &&
           (starts_like_number(cell_at(row, *time)) || starts_like_number(cell_at(row, *current)));
  }

  bool covers(const Cells& row) const {
    const std::size_t width = names.size();
    if (delimiter == ' ') return row.size() == width;
    return row.size() > 1 && cell_at(row, width).empty();
  }

  bool agrees_with(const Cells& row) const {
    const auto fits = [&](std::size_t index) {
      return index < row.size() && (is_figure(row[index]) || is_gap(row[index]));
    };
    return has_figure(row) && fits(*time) && fits(*current) && covers(row);
  }

  bool has_units(const Cells& row) const {
    return row.size() > 1 && (is_unit(Dimension::kTime, cell_at(row, *time)) ||
                              is_unit(Dimension::kCurrent, cell_at(row, *current)));
  }
};

// Successive lines with the same number of cells, at least two of them figures.
struct Block {
  char delimiter = ',';
  std::size_t first = 0, rows = 0, width = 0;
};

class HeaderSearch {
 public:
  HeaderSearch(const Preamble& preamble, const LogOptions& options)
      : preamble_(preamble),
        options_(options),
        delimiters_(options.delimiter ? std::string_view(&*options.delimiter, 1) : kDelimiters),
        by_position_(position_in(options.time.name) && position_in(options.current.name)) {}

  Attempt best() const {
    Attempt found = by_names(0, delimiters_);
    if (found.agreeing_rows == 0) {
      Attempt shaped = by_shape();
      const bool lies_lower =
          shaped.header_line > found.header_line && shaped.header_line < shaped.first_row_line;
      if (shaped.agreeing_rows > 0 && (!found.complete() || lies_lower)) found = std::move(shaped);
    }
    const std::size_t first = std::max(found.first_row_line, found.header_line + 1);
    for (const auto& [number, text] : preamble_.lines) {
      if (found.first_rows.size() == kFirstRows) break;
      if ((number >= first || number == found.first_row_line) && !is_comment(text)) {
        found.first_rows.push_back(found.row_of(text));
      }
    }
    return found;
  }

 private:
  Attempt as_header(std::string_view record, std::size_t line, char delimiter) const {
    Attempt attempt;
    attempt.delimiter = delimiter;
    attempt.names = attempt.names_in(record);
    attempt.header_line = line;
    attempt.commented = is_comment(record);
    Cells& names = attempt.names;
    // Where each channel has a file of its own, the file's name says what the values are.
    if (names.size() == 2 && key_of(names[1]) == "value" && options_.current.name.empty() &&
        fit_of(kCurrent, preamble_.channel)) {
      names[1] = preamble_.channel;
    }
    attempt.time = find_column(names, kTime, options_.time.name);
    attempt.current = find_column(names, kCurrent, options_.current.name);
    return attempt;
  }

  Attempt as_header(std::string_view record, std::size_t line, std::string_view delimiters) const {
    Attempt best;
    for (const char delimiter : delimiters) {
      // Spaces would cut "Step Time,Current" into words that name the wrong thing.
      if (delimiter == ' ' && best.header_line != 0) break;
      Attempt attempt = as_header(record, line, delimiter);
      if (attempt.names.size() < 2) continue;
      if (attempt.complete()) return attempt;
      if (best.header_line == 0 || attempt.score() > best.score()) best = std::move(attempt);
    }
    return best;
  }

  // Whether the record belongs to the table: as a row, the row of units or the header again.
  bool take(Attempt& table, std::string_view record, std::size_t line) const {
    if (!table.complete()) return false;
    const bool commented = is_comment(record);
    const bool begun = table.first_row_line != 0;
    Cells row = commented ? table.names_in(record) : table.row_of(record);
    // Where columns are given by position, only its shape tells a header from a title.
    if (!commented && table.has_figure(row) && (begun || !by_position_ || table.covers(row))) {
      if (!begun) table.first_row_line = line;
      if (table.agrees_with(row)) ++table.agreeing_rows;
      return true;
    }
    if (row == table.names || (commented && table.agreeing_rows > 0)) return true;
    if (begun || !table.has_units(row)) return false;
    table.units = std::move(row);
    return true;
  }

  // A title, a setting or a schedule can pass for the header, so each such line holds only until
  // another has more rows that agree with it.
  Attempt by_names(std::size_t from, std::string_view delimiters) const {
    Attempt best, earlier;
    const auto& lines = preamble_.lines;
    for (std::size_t i = from; i < lines.size() && best.agreeing_rows < kFirstRows; ++i) {
      const auto& [line, text] = lines[i];
      const std::string record = preamble_.record_at(i);
      const auto further_lines = static_cast<std::size_t>(std::ranges::count(record, '\n'));
      const bool is_table = best.agreeing_rows >= kFewestRows;
      if (take(best, record, line)) {
        i += further_lines;
        continue;
      }
      Attempt attempt = as_header(record, line, delimiters);
      // The same columns under other headings are one log, which the reader must refuse.
      if (is_table && (by_position_ || attempt.names.size() == best.names.size())) break;
      if (attempt.complete()) i += further_lines;
      if (by_position_ && attempt.agrees_with(attempt.names)) {
        if (attempt.commented) continue;
        std::ranges::fill(attempt.names, "");
        take(attempt, record, line);
      }
      const bool replaces = attempt.complete() && (best.commented || !attempt.commented);
      if (!replaces && attempt.score() <= best.score()) continue;
      const bool passes_rows = best.passed_over_line == 0 && best.agreeing_rows > 0;
      attempt.passed_over_line = passes_rows ? best.first_row_line : best.passed_over_line;
      if (is_table && best.agreeing_rows > earlier.agreeing_rows) earlier = std::move(best);
      best = std::move(attempt);
    }
    return earlier.agreeing_rows > 0 && earlier.agreeing_rows >= best.agreeing_rows ? earlier
                                                                                    : best;
  }

  Block longest_block() const {
    Block longest;
    for (const char delimiter : delimiters_) {
      Block block;
      for (std::size_t i = 0; i < preamble_.lines.size(); ++i) {
        const std::string& text = preamble_.lines[i].second;
        if (is_comment(text)) continue;
        const Cells row = split_cells(text, delimiter, true);
        const bool is_row =
            row.size() <= kMostColumns && std::ranges::count_if(row, is_figure) >= 2;
        if (!is_row || block.rows == 0 || row.size() != block.width) {
          block = {delimiter, i, 0, row.size()};
        }
        if (is_row && ++block.rows > longest.rows) longest = block;
      }
    }
    return longest;
  }

  // Without known headings, the header is a line just above the figures that is as wide as they.
  Attempt by_shape() const {
    constexpr std::size_t kMostLinesAbove = 3;
    const Block block = longest_block();
    if (block.rows < kFewestRows) return {};
    const auto& [first_line, first_text] = preamble_.lines[block.first];
    Attempt best = as_header(first_text, first_line, block.delimiter);
    std::ranges::fill(best.names, "");
    for (std::size_t up = 1; up <= std::min(block.first, kMostLinesAbove); ++up) {
      const auto& [line, text] = preamble_.lines[block.first - up];
      Attempt attempt = as_header(text, line, block.delimiter);
      const Cells& names = attempt.names;
      const bool too_wide = !cell_at(names, block.width).empty() && attempt.score() == 0;
      if (names.size() < 2 || !attempt.covers(attempt.row_of(first_text)) || too_wide) continue;
      if (attempt.complete()) return by_names(block.first - up, {&block.delimiter, 1});
      if (best.header_line != first_line && are_units(best.names)) {
        attempt.units = std::move(best.names);
        best = std::move(attempt);
      } else if (best.header_line == first_line || attempt.score() > best.score()) {
        best = std::move(attempt);
      }
    }
    best.first_row_line = first_line;
    best.agreeing_rows = block.rows;
    return best;
  }

  const Preamble& preamble_;
  const LogOptions& options_;
  std::string_view delimiters_;
  bool by_position_;
};

}  // namespace

Layout find_layout(const std::filesystem::path& path, const LogOptions& options) {
  if (std::error_code ignored; std::filesystem::is_other(path, ignored)) {
    throw InputError({path.string()},
                     "a log is read more than once, so it must be a regular file, not a pipe or a "
                     "device: save it first");
  }
  const Preamble preamble(path, 1);
  const std::optional<std::size_t> stated = preamble.stated_header_line();
  Attempt found = stated ? HeaderSearch(Preamble(path, *stated), options).best() : Attempt{};
  // The stated length may count the headings or not, and an edit can leave it untrue.
  if (found.agreeing_rows == 0 || found.header_line > *stated + 1 ||
      found.header_line >= found.first_row_line) {
    found = HeaderSearch(preamble, options).best();
  }
  if (found.agreeing_rows == 0 && preamble.odd_bytes) throw InputError(*preamble.odd_bytes);
  if (preamble.lines.empty()) throw InputError({path.string(), 1}, "the log is empty");
  if (found.agreeing_rows == 0 && found.score() == 0) {
    throw InputError({path.string(), preamble.lines.front().first},
                     fmt::format("the first {} lines hold no table with a time and a current{}",
                                 Preamble::kMostLines,
                                 options.delimiter ? " that the given delimiter splits" : ""));
  }
  found.path = path;
  return found;
}

}  // namespace bqemu::logs
