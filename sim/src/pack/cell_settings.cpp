// What a cell is made of: each chemistry's defaults, and the keys that change them.
// docs/guide/packs.md gives the source of each figure.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "bqemu/cell.hpp"
#include "bqemu/error.hpp"
#include "text/text.hpp"
#include "text/within.hpp"

namespace bqemu {
namespace {

struct Chemistry {
  std::string_view name;
  double nominal_volts;
  std::vector<Cell::Point> ocv;
};

const std::vector<Chemistry>& known_chemistries() {
  // clang-format off
  static const std::vector<Chemistry> all{
      {"liion", 3.7, {{0, 2.5}, {0.1, 3.0}, {1, 3.183}, {2, 3.297}, {3, 3.384}, {5, 3.515},
                      {7.5, 3.6}, {10, 3.627}, {20, 3.693}, {30, 3.732}, {40, 3.759}, {50, 3.787},
                      {60, 3.831}, {70, 3.903}, {80, 3.989}, {90, 4.085}, {100, 4.2}}},
      {"lfp", 3.2, {{0, 2.0}, {1, 2.265}, {2, 2.46}, {3, 2.603}, {5, 2.785}, {7.5, 2.906},
                    {10, 2.978}, {15, 3.108}, {20, 3.168}, {30, 3.206}, {40, 3.252}, {50, 3.266},
                    {70, 3.274}, {80, 3.31}, {95, 3.316}, {98, 3.35}, {99, 3.415}, {100, 3.65}}},
      {"nimh", 1.2, {{0, 0.8}, {1, 1.004}, {10, 1.194}, {20, 1.231}, {30, 1.244}, {40, 1.254},
                     {50, 1.257}, {60, 1.263}, {70, 1.266}, {80, 1.274}, {90, 1.315}, {99, 1.42},
                     {100, 1.45}}},
      {"nicd", 1.2, {{0, 0.8}, {10, 1.175}, {20, 1.207}, {30, 1.217}, {40, 1.221}, {50, 1.226},
                     {60, 1.233}, {70, 1.245}, {80, 1.266}, {90, 1.299}, {99, 1.366}, {100, 1.45}}}};
  // clang-format on
  return all;
}

// The share of its nominal voltage that a cell loses at 1C, at once and then within tau.
constexpr double kInstantSag = 0.011, kSlowSag = 0.016, kDefaultTauSeconds = 30;

void require_range(std::string_view name, double value, double least, double most,
                   std::string_view unit = "") {
  if (value >= least && value <= most) return;
  throw InputError(fmt::format("a cell's {0} of {1:g}{4} is out of range: use {2:g}{4} to {3:g}{4}",
                               name, value, least, most, unit));
}

}  // namespace

Cell::Cell(std::string_view chemistry_name, double capacity_mah) : nominal_mah(capacity_mah) {
  const Chemistry* known = find_named(known_chemistries(), chemistry_name);
  if (known == nullptr) {
    throw InputError(fmt::format("unknown chemistry {}: {}", quote(chemistry_name),
                                 advise_choice(chemistry_name, chemistries())));
  }
  const double ohms_at_1c = known->nominal_volts / (capacity_mah / 1000);
  chemistry = known->name;
  ocv = known->ocv;
  r_ohms = kInstantSag * ohms_at_1c;
  r1_ohms = kSlowSag * ohms_at_1c;
  tau_s = kDefaultTauSeconds;
  state.capacity_mah = capacity_mah;
  check();
}

std::vector<std::string> Cell::chemistries() {
  return names_of(known_chemistries());
}

std::vector<std::string> Cell::keys() {
  return {"soc", "series", "ocv", "r", "r1", "tau", "fade", "leak", "divider"};
}

void Cell::set(std::string_view key, std::string_view value) {
  const std::string name = lower(key);
  if (std::ranges::count(keys(), name) == 0) {
    throw InputError(
        fmt::format("a cell has no key {}: {}", quote(key), advise_choice(key, keys())));
  }
  if (name == "soc") state.soc = parse_percent(value, 0, 100);
  if (name == "series") series = static_cast<int>(parse_integer(value, 1, kMostInSeries));
  if (name == "ocv") ocv = load_ocv_curve(value);
  if (name == "r") r_ohms = parse_resistance_or_zero(value).ohms;
  if (name == "r1") r1_ohms = parse_resistance_or_zero(value).ohms;
  if (name == "tau")
    tau_s = to_seconds(
        within<Duration>(parse_duration(value), std::chrono::milliseconds{1}, kLongestRun));
  if (name == "fade") fade = parse_percent(value, 0, 50);
  if (name == "leak") leak = parse_percent(value, 0, 99);
  if (name == "divider") divider = parse_decimal(value);
  check();
}

void Cell::check() const {
  require_range("capacity", nominal_mah, 0.001, 1e7, "mAh");
  require_range("present capacity", state.capacity_mah, nominal_mah / 1000, 1e7, "mAh");
  require_range("soc", 100 * state.soc, 0, 100, "%");
  require_range("series", series, 1, kMostInSeries);
  require_range("r", r_ohms, 0, 1e5, "Ohm");
  require_range("r1", r1_ohms, 0, 1e5, "Ohm");
  require_range("tau", tau_s, 0.001, to_seconds(kLongestRun), "s");
  require_range("voltage across its RC pair", state.rc_volts, -1e9, 1e9, "V");
  require_range("fade", 100 * fade, 0, 50, "%");
  require_range("leak", 100 * leak, 0, 99, "%");
  require_range("divider", sb_divider(), 1, 1000);
  if (ocv.size() < 2 || ocv.size() > kMostCurvePoints) {
    throw InputError(fmt::format("an open-circuit curve has 2 to {} points", kMostCurvePoints));
  }
  for (const Point& point : ocv) {
    require_range("state of charge", point.soc_percent, 0, 100, "%");
    require_range("open-circuit voltage", point.volts, 0, 100, "V");
  }
  const auto falls = std::ranges::adjacent_find(ocv, std::greater_equal{}, &Point::soc_percent);
  if (falls != ocv.end()) {
    throw InputError(
        fmt::format("an open-circuit curve goes by rising state of charge, but {:g}% follows {:g}%",
                    std::next(falls)->soc_percent, falls->soc_percent));
  }
}

}  // namespace bqemu
