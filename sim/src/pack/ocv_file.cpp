#include <fmt/format.h>

#include <map>

#include "bqemu/cell.hpp"
#include "bqemu/error.hpp"
#include "text/number_table.hpp"

namespace bqemu {

std::vector<Cell::Point> load_ocv_curve(const std::filesystem::path& path) {
  const std::vector<std::string> names{"soc_percent", "voltage_v"};
  std::map<double, double> volts_by_soc;
  for (const auto& [line, numbers] : read_number_table(path, names, Cell::kMostCurvePoints)) {
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (numbers[i] >= 0 && numbers[i] <= 100) continue;
      throw InputError({path.string(), line}, fmt::format("'{}' is {:g}, and must be from 0 to 100",
                                                          names[i], numbers[i]));
    }
    if (!volts_by_soc.emplace(numbers[0], numbers[1]).second) {
      throw InputError({path.string(), line},
                       fmt::format("an earlier row has {:g}% already", numbers[0]));
    }
  }
  if (volts_by_soc.size() < 2 || volts_by_soc.rbegin()->first <= 1) {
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
