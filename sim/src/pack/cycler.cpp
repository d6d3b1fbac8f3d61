#include "pack/cycler.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "bqemu/error.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;
using Kind = CyclerStep::Kind;
using Unit = CyclerStep::Rate::Unit;

// A piece is short enough for the cell's voltage to be as good as straight within it.
constexpr Duration kLongestPiece = 1s, kShortestPiece = 1ms;
constexpr double kMostSocInPiece = 0.0005;
constexpr double kMostAmperes = 10'000;

// What a step does next: a piece, nothing because it has ended, or nothing because it cannot.
struct Plan {
  std::optional<Cycler::Piece> piece{};
  bool reaches_limit = false;
  std::string obstacle{};
};

// One step, applied to a cell in a given state.
class Planner {
 public:
  Planner(const CyclerStep& step, const Cell& cell, Temperature temperature)
      : step_(step), cell_(cell), temperature_(temperature) {}

  Plan plan(const CellState& state, Duration longest) const {
    std::optional<double> amperes = current(state, longest);
    const Duration length = std::min(longest, fitting_length(state, amperes.value_or(0)));
    if (length < longest) amperes = current(state, length);
    if (!amperes) {
      return {.obstacle = fmt::format("the cell cannot give {:g}W at {:.1f}% charge",
                                      step_.rate.value, 100 * state.soc)};
    }
    if (has_tapered(*amperes) || is_at_voltage(state, *amperes)) return {};
    if (!step_.time && (*amperes > 0 ? state.excess_mah > 0 : state.excess_mah < 0)) {
      return {.obstacle =
                  fmt::format("the cell is {} at {:.3f}V and {:.3f}A, short of the step's end",
                              *amperes > 0 ? "full" : "empty", volts(state, *amperes), *amperes)};
    }
    if (!reaches_voltage(state, {*amperes, length})) return {Cycler::Piece{*amperes, length}};
    Duration before{}, after = length;
    while (after - before > 1us) {
      const Duration middle = (before + after) / 2;
      (reaches_voltage(state, {*amperes, middle}) ? after : before) = middle;
    }
    return {Cycler::Piece{*amperes, after}, true};
  }

  /// Goes through the step in long pieces, which takes no simulated time.
  bool is_over_within(Duration time) const {
    CellState state = cell_.state;
    for (Duration spent{}; spent < time;) {
      const Plan next = plan(state, 1h);
      if (!next.piece || next.reaches_limit) return true;
      state = after(state, *next.piece);
      spent += next.piece->length;
    }
    return false;
  }

 private:
  double amperes_of(const CyclerStep::Rate& rate) const {
    if (rate.unit == Unit::Watts) return rate.value / step_.hold_volts;
    return rate.unit == Unit::C ? rate.value * cell_.nominal_mah / 1000 : rate.value;
  }

  std::optional<double> current(const CellState& state, Duration length) const {
    if (step_.kind == Kind::Rest) return 0;
    if (step_.kind == Kind::Hold) {
      // Aiming at the end of the piece keeps a cell with little resistance from oscillating.
      const Source source = cell_.source(state, to_seconds(length), temperature_);
      if (step_.hold_volts == source.volts) return 0;
      return std::clamp((step_.hold_volts - source.volts) / source.ohms, -kMostAmperes,
                        kMostAmperes);
    }
    const double sign = step_.kind == Kind::Charge ? 1 : -1;
    if (step_.rate.unit != Unit::Watts)
      return sign * std::min(amperes_of(step_.rate), kMostAmperes);
    const Source source = cell_.source(state, to_seconds(length) / 2, temperature_);
    const double watts = sign * step_.rate.value;
    const double discriminant = source.volts * source.volts + 4 * source.ohms * watts;
    if (discriminant < 0 || source.volts <= 0) return std::nullopt;
    return 2 * watts / (source.volts + std::sqrt(discriminant));
  }

  static Duration fitting_length(const CellState& state, double amperes) {
    const double hours = kMostSocInPiece * state.capacity_mah / 1000 / std::abs(amperes);
    return std::max(kShortestPiece, std::chrono::round<Duration>(std::min(hours, 1.0) * 1h));
  }

  CellState after(const CellState& state, const Cycler::Piece& piece) const {
    return cell_.after(state, Flow::steady(piece.amperes, to_seconds(piece.length)), temperature_);
  }

  double volts(const CellState& state, double amperes) const {
    return cell_.source(state, 0, temperature_).volts_at(amperes);
  }

  bool has_tapered(double amperes) const {
    return step_.until_rate && std::abs(amperes) <= amperes_of(*step_.until_rate);
  }

  bool is_at_voltage(const CellState& state, double amperes) const {
    if (!step_.until_volts) return false;
    const double beyond = volts(state, amperes) - *step_.until_volts;
    return step_.kind == Kind::Charge ? beyond >= 0 : beyond <= 0;
  }

  bool reaches_voltage(const CellState& state, const Cycler::Piece& piece) const {
    return step_.until_volts && is_at_voltage(after(state, piece), piece.amperes);
  }

  const CyclerStep& step_;
  const Cell& cell_;
  Temperature temperature_;
};

Plan plan_piece(const CyclerStep& step, const Cycler::Situation& situation, Duration started) {
  const Duration left = started + step.time.value_or(kLongestRun) - situation.now;
  if (left <= 0s) return {};
  if (situation.cell == nullptr) {
    const double sign = step.kind == Kind::Rest ? 0 : step.kind == Kind::Charge ? 1 : -1;
    return {Cycler::Piece{sign * step.rate.value, left}};
  }
  const Planner planner(step, *situation.cell, situation.temperature);
  if (situation.now == started && !step.time && !planner.is_over_within(kLongestRun - started)) {
    return {.obstacle =
                "it would not end within the " + to_string(kLongestRun) + " that a run may last"};
  }
  return planner.plan(situation.cell->state, std::min(left, kLongestPiece));
}

}  // namespace

bool CyclerStep::needs_cell() const {
  return kind == Kind::Hold || until_volts || (kind != Kind::Rest && rate.unit != Unit::Amperes);
}

void CyclerStep::check() const {
  const bool at_rate = kind == Kind::Charge || kind == Kind::Discharge;
  if (at_rate && !(rate.value > 0)) throw InputError("a step's rate is above 0, and has no sign");
  if (kind == Kind::Hold && !(hold_volts > 0)) throw InputError("a hold needs a voltage above 0V");
  if ((until_volts && !at_rate) || (until_rate && kind != Kind::Hold)) {
    throw InputError("a charge or discharge goes on until a voltage, and a hold until a current");
  }
  if (until_rate && !(until_rate->value > 0)) {
    throw InputError("the current of a hold never quite reaches 0: end it at one above 0");
  }
  if (!time && !until_volts && !until_rate) {
    throw InputError("this step would never end: add 'for' and a time, or 'until' and a limit");
  }
}

void Cycler::add(CyclerStep step, OnStop on_stop) {
  if (queue_.size() == kMostSteps) {
    throw InputError(fmt::format("at most {} steps can wait in a pack's queue", kMostSteps));
  }
  queue_.push_back({std::move(step), std::move(on_stop)});
}

void Cycler::clear() {
  queue_.clear();
  started_ = ends_ = std::nullopt;
}

std::optional<Cycler::Piece> Cycler::next_piece(const Situation& situation) {
  for (; !queue_.empty(); queue_.pop_front(), started_.reset()) {
    if (std::exchange(ends_, std::nullopt) == situation.now) continue;
    started_ = started_.value_or(situation.now);
    const Plan next = plan_piece(queue_.front().step, situation, *started_);
    if (next.piece) {
      if (next.reaches_limit) ends_ = situation.now + next.piece->length;
      return next.piece;
    }
    if (!next.obstacle.empty()) queue_.front().on_stop(next.obstacle);
  }
  return std::nullopt;
}

}  // namespace bqemu
