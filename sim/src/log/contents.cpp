#include "log/contents.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

namespace bqemu::logs {
namespace {

// Good enough to compare sizes, before the decimal mark is known.
std::optional<double> rough_figure(std::string_view cell) {
  std::string text(cell.substr(cell.starts_with('+') ? 1 : 0));
  std::ranges::replace(text, ',', '.');
  double figure = 0;
  const auto error = std::from_chars(text.data(), text.data() + text.size(), figure).ec;
  return error == std::errc{} ? std::optional(figure) : std::nullopt;
}

// Absolute zero, a row of nines, or the overflow of a SCPI meter.
bool is_placeholder(std::string_view cell, double figure) {
  return (figure <= -273 && figure > -274) || std::abs(figure) > 1e30 ||
         (cell.starts_with("-999") && cell.find_first_not_of("-9.,0") == cell.npos);
}

Activity activity_of(std::string_view cell) {
  constexpr double kNoise = 0.005;
  if (!starts_like_number(cell)) {
    return is_gap(cell) || key_of(cell).empty() ? Activity::kNone : Activity::kLive;
  }
  if (is_zero(cell)) return Activity::kNone;
  const double figure = rough_figure(cell).value_or(1);
  return std::abs(figure) < kNoise || is_placeholder(cell, figure) ? Activity::kFaint
                                                                   : Activity::kLive;
}

}  // namespace

Contents::Contents(const Layout& layout)
    : layout_(layout), activity_(layout.header.names.size(), Activity::kNone) {}

bool Contents::in_use(std::size_t column, Role role) {
  const Activity least =
      role == Role::kTime || role == Role::kCurrent ? Activity::kFaint : Activity::kLive;
  if (!table_) {
    // Any column of figures tells a row from a note.
    std::size_t first = 0;
    while (first + 1 < activity_.size() && !has_figures(first)) ++first;
    table_.emplace(layout_, layout_.time.value_or(first), layout_.current.value_or(first));
  }
  while (activity_[column] < least) {
    const Cells* row = table_->look_ahead();
    if (row == nullptr) return false;
    for (std::size_t i = 0; i < activity_.size(); ++i) {
      if (activity_[i] == Activity::kLive) continue;
      activity_[i] = std::max(activity_[i], activity_of(cell_at(*row, i)));
    }
  }
  return true;
}

bool Contents::has_figures(std::size_t column) const {
  return std::ranges::any_of(layout_.first_rows,
                             [&](const Cells& row) { return is_figure(cell_at(row, column)); });
}

bool Contents::has_clock_times(std::size_t column) const {
  return std::ranges::any_of(layout_.first_rows, [&](const Cells& row) {
    return cell_at(row, column).find(':') != std::string_view::npos;
  });
}

bool Contents::rises(std::size_t column) const {
  std::vector<double> figures;
  for (const Cells& row : layout_.first_rows) {
    if (const auto figure = rough_figure(cell_at(row, column))) figures.push_back(*figure);
  }
  return !figures.empty() && std::ranges::is_sorted(figures) && figures.front() < figures.back();
}

}  // namespace bqemu::logs
