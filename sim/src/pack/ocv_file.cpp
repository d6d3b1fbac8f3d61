#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "bqemu/cell.hpp"
#include "bqemu/error.hpp"
#include "text/cells.hpp"
#include "text/line_reader.hpp"
#include "text/number.hpp"

namespace bqemu {
namespace {

struct OcvColumns {
  char delimiter;
  std::size_t soc, volts, count;
};

std::optional<OcvColumns> ocv_columns(std::string_view line) {
  for (const char delimiter : {',', ';', '\t', '|', ' '}) {
    Cells names = split_cells(line, delimiter, true);
    std::ranges::transform(names, names.begin(), key_of);
    const auto soc = std::ranges::find(names, "socpercent"),
               volts = std::ranges::find(names, "voltagev");
    if (soc == names.end() || volts == names.end()) continue;
    return OcvColumns{delimiter, static_cast<std::size_t>(soc - names.begin()),
                      static_cast<std::size_t>(volts - names.begin()), names.size()};
  }
  return std::nullopt;
}

double ocv_number(const LineReader& lines, std::string_view cell, std::string_view name) {
  const std::optional<long double> number = parse_plain_number(cell);
  if (number && *number >= 0 && *number <= 100) return static_cast<double>(*number);
  throw InputError(lines.where(),
                   fmt::format("{} is {}, and must be a number from 0 to 100", name, quote(cell)));
}

}  // namespace

std::vector<Cell::Point> load_ocv_curve(const std::filesystem::path& path) {
  LineReader lines(path);
  std::optional<OcvColumns> columns;
  std::map<double, double> volts_by_soc;
  while (const auto line = lines.next()) {
    if (!columns) {
      columns = ocv_columns(*line);
      continue;
    }
    const Cells cells = split_cells(*line, columns->delimiter, true);
    if (is_comment(*line) || std::ranges::all_of(cells, &std::string::empty)) continue;
    if (columns->delimiter == ',' && cells.size() > columns->count &&
        !cells[columns->count].empty()) {
      throw InputError(
          lines.where(),
          "this row has more cells than there are headings: write decimals with a point");
    }
    const double soc = ocv_number(lines, cell_at(cells, columns->soc), "soc_percent");
    if (!volts_by_soc.emplace(soc, ocv_number(lines, cell_at(cells, columns->volts), "voltage_v"))
             .second) {
      throw InputError(lines.where(), fmt::format("an earlier row has {:g}% already", soc));
    }
    if (volts_by_soc.size() > Cell::kMostCurvePoints) {
      throw InputError(lines.where(),
                       fmt::format("a curve has at most {} points", Cell::kMostCurvePoints));
    }
  }
  if (!columns)
    throw InputError({path.string(), 1}, "no line has the headings soc_percent and voltage_v");
  if (volts_by_soc.size() < 2 || volts_by_soc.rbegin()->first <= 1) {
    throw InputError(
        lines.where(),
        "a curve needs at least two points, with soc_percent from 0 to 100 and not to 1");
  }
  std::vector<Cell::Point> curve;
  curve.reserve(volts_by_soc.size());
  for (const auto& [soc, volts] : volts_by_soc) curve.push_back({soc, volts});
  return curve;
}

}  // namespace bqemu
