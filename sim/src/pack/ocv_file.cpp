#include <fmt/format.h>

#include <map>

#include "bqemu/cell.hpp"
#include "bqemu/error.hpp"
#include "text/number_table.hpp"

namespace bqemu {

std::vector<Cell::Point> load_ocv_curve(const std::filesystem::path& path) {
  const NumberTable table = read_number_table(path, 2);
  const auto heads = [&](std::size_t column, std::string_view key) {
    return key_of(cell_at(table.headings, column)) == key;
  };
  const std::size_t soc = heads(0, "socpercent") ? 0 : 1, volts = 1 - soc;
  if (!heads(soc, "socpercent") || !heads(volts, "voltagev")) {
    throw InputError({path.string(), 1}, "the headings must be soc_percent and voltage_v");
  }

  std::map<double, double> volts_by_soc;
  for (const auto& [line, numbers] : table.rows) {
    for (const std::size_t column : {soc, volts}) {
      if (numbers[column] >= 0 && numbers[column] <= 100) continue;
      throw InputError({path.string(), line},
                       fmt::format("{} is {:g}, and must be from 0 to 100",
                                   quote(table.headings[column]), numbers[column]));
    }
    if (!volts_by_soc.emplace(numbers[soc], numbers[volts]).second) {
      throw InputError({path.string(), line},
                       fmt::format("an earlier row has {:g}% already", numbers[soc]));
    }
  }
  if (volts_by_soc.size() < 2 || volts_by_soc.size() > Cell::kMostCurvePoints ||
      volts_by_soc.rbegin()->first <= 1) {
    throw InputError(
        {path.string(), 1},
        fmt::format("a curve has 2 to {} points, with soc_percent from 0 to 100 and not to 1",
                    Cell::kMostCurvePoints));
  }
  std::vector<Cell::Point> curve;
  curve.reserve(volts_by_soc.size());
  for (const auto& [percent, level] : volts_by_soc) curve.push_back({percent, level});
  return curve;
}

}  // namespace bqemu
