#include "log/last_cell.hpp"

#include <algorithm>

#include "text/cells.hpp"

namespace bqemu::logs {
namespace {

// So many rows, or so many decimals in each, were written by a program and not typed.
constexpr std::size_t kRowsOfAProgram = 8, kDecimalsOfAProgram = 3;

// An exponent counts among them.
std::size_t decimals_in(std::string_view cell) {
  const auto mark = std::ranges::find_if(cell, is_mark);
  return mark == cell.end() ? 0 : static_cast<std::size_t>(cell.end() - mark) - 1;
}

bool has_exponent(std::string_view cell) {
  return starts_like_number(cell) && cell.find_first_of("Ee") != std::string_view::npos;
}

// As "3.", "1.5E" and "1.5E-" do.
bool stops_inside_number(std::string_view cell) {
  return starts_like_number(cell) && std::string_view(".,:Ee+-").find(cell.back()) != cell.npos;
}

}  // namespace

void LastCell::learn(std::string_view whole_cell) {
  ++rows_;
  longest_ = std::max(longest_, whole_cell.size());
  shortest_ = std::min(shortest_, whole_cell.size());
  if (fewest_decimals_ > 0) fewest_decimals_ = std::min(fewest_decimals_, decimals_in(whole_cell));
}

Ending LastCell::judge(std::string_view cell, std::string_view above) const {
  if (stops_inside_number(cell) && !stops_inside_number(above)) return Ending::kCut;
  if (cell.empty() || cell == above || cell.size() >= longest_) return Ending::kWhole;
  return rows_ >= 2 && breaks_pattern(cell, above) ? Ending::kCut : Ending::kDoubtful;
}

bool LastCell::breaks_pattern(std::string_view cell, std::string_view above) const {
  if (!starts_like_number(cell)) return above.starts_with(cell);
  const bool many_rows = rows_ >= kRowsOfAProgram;
  // Typed logs often end with the load switched off.
  if (cell == "0" && !(many_rows && above.starts_with('0'))) return false;
  if (above.starts_with(cell)) return true;
  if (decimals_in(cell) < fewest_decimals_) {
    return many_rows || fewest_decimals_ >= kDecimalsOfAProgram;
  }
  const bool same_sign = cell.starts_with('-') == above.starts_with('-');
  return many_rows &&
         ((cell.size() < shortest_ && same_sign) || (has_exponent(above) && !has_exponent(cell)));
}

}  // namespace bqemu::logs
