#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "bqemu/units.hpp"

namespace bqemu {

/// What a load changes in a cell.
struct CellState {
  double soc = 1;           ///< from 0 to 1, of the present capacity
  double capacity_mah = 0;  ///< after fade
  double rc_volts = 0;      ///< across one cell's RC pair
  double excess_mah = 0;    ///< charge that went on past full, or if negative past empty
};

/// A current over a stretch of time: a straight line, or pulses that count as their mean.
struct Flow {
  double seconds = 0;
  double mah_in = 0, mah_out = 0;
  double rise_amperes = 0;  ///< from the start of the line to its end

  static Flow steady(double amperes, double seconds);
};

/// A voltage behind a resistance.
struct Source {
  double volts = 0, ohms = 0;

  double volts_at(double amperes) const { return volts + ohms * amperes; }
};

/// Equal cells in series. Each is an open-circuit voltage, a resistance and one RC pair. A positive
/// current is charge.
struct Cell {
  static constexpr int kMostInSeries = 250;
  static constexpr std::size_t kMostCurvePoints = 10'000;

  struct Point {
    double soc_percent = 0, volts = 0;
  };

  /// A full cell with the defaults of "liion", "lfp", "nimh" or "nicd". Throws InputError.
  Cell(std::string_view chemistry_name, double capacity_mah);

  static std::vector<std::string> chemistries();

  /// Sets a member from text as a script's `cell` line does. Throws InputError.
  void set(std::string_view key, std::string_view value);
  static std::vector<std::string> keys();

  /// Throws InputError for a member that is out of range.
  void check() const;

  CellState after(CellState from, const Flow& flow, Temperature temperature) const;

  /// The pack's voltage once a steady current has flowed for `seconds`, as a function of that
  /// current. It takes the open-circuit curve as straight from here.
  Source source(const CellState& from, double seconds, Temperature temperature) const;

  /// The pack's voltage over that at a bq2016's SB.
  double sb_divider() const { return divider.value_or(2.0 * series); }

  std::string chemistry;
  double nominal_mah = 0;  ///< the capacity when new, which C rates refer to
  int series = 1;
  std::vector<Point> ocv;          ///< by rising state of charge; level beyond its ends
  double r_ohms = 0, r1_ohms = 0;  ///< of one cell at 25 C
  double tau_s = 0;
  double fade = 0;  ///< the part of `nominal_mah` that a full discharge takes away
  double leak = 0;  ///< the part of its charge that it loses in a day at 25 C
  std::optional<double> divider;
  CellState state;
};

/// Reads a CSV file with the columns `soc_percent` and `voltage_v`. Throws InputError.
std::vector<Cell::Point> load_ocv_curve(const std::filesystem::path& path);

/// One step of a battery test. It ends when the first of its limits is reached.
struct CyclerStep {
  enum class Kind { Discharge, Charge, Hold, Rest };

  /// A size without a sign.
  struct Rate {
    enum class Unit { Amperes, C, Watts };

    double value = 0;
    Unit unit = Unit::Amperes;
  };

  Kind kind = Kind::Rest;
  Rate rate{};  ///< of a discharge or a charge
  double hold_volts = 0;
  std::optional<Duration> time{};
  std::optional<double> until_volts{};  ///< for a discharge or a charge
  std::optional<Rate> until_rate{};     ///< for a hold
  std::string name{};                   ///< for messages

  bool needs_cell() const;

  /// Throws InputError for a step that could never end.
  void check() const;
};

}  // namespace bqemu
