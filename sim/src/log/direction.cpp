#include "log/direction.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "text/number.hpp"

namespace bqemu::logs {
namespace {

// Noise gives a log that only charges or only discharges a little of the other.
constexpr double kOneWayRatio = 20;

// A battery recovers when its load ends, so only a large rise speaks against a discharge.
constexpr double kTellingFall = 0.98, kSlightRise = 1.02, kTellingRise = 1.1;

// A battery's voltage follows a step of its current, at least one of this part of the current.
constexpr double kTellingStep = 0.3;
constexpr std::int64_t kTellingMajority = 4;

// A state such as Linux's "Unknown" may last for a moment between two others.
constexpr double kMostShareInUnknownStates = 0.01;

constexpr Duration kProfilersLongestStep = std::chrono::milliseconds{10};

}  // namespace

Direction::Direction(const Layout& layout, const Columns& columns, const LogOptions& options)
    : names_(layout.names), columns_(columns) {
  const bool given = options.discharge_positive || options.charge_positive;
  const bool load = given ? options.discharge_positive : columns.format->has(kLoadPositive);
  const Sign expected = load ? Sign::kDischargePositive : Sign::kChargePositive;
  const bool needs_sign = columns.format->has(kOftenUnsigned) && !columns.state &&
                          options.state_column.empty() && !given;
  const std::optional<Sign> shown =
      columns.state || needs_sign
          ? sign_by_states(columns.rows(layout), !options.state_column.empty())
          : std::nullopt;
  sign_ = shown.value_or(expected);
  assumed_ = !given && !shown;
  for (std::size_t i = 0; assumed_ && i < names_.size(); ++i) {
    if (const int trend = charge_trend(names_[i])) counters_.push_back({i, trend});
  }
  if (needs_sign && !has_negative_) {
    throw InputError(
        layout.header_place(),
        fmt::format(
            "this {} export has no negative current and no state to give the direction: give "
            "--charge-positive if it is all charge, or --discharge-positive if it is all discharge",
            columns.format->name));
  }
  if (given && sign_ != expected && !needs_state()) {
    throw InputError(layout.header_place(),
                     fmt::format("{} shows that positive current is {}: leave out --{}-positive, "
                                 "or give --state-column none",
                                 columns.state->label, load ? "charge" : "discharge",
                                 load ? "discharge" : "charge"));
  }
}

// "D", "CC_DChg" and "Discharging" are all discharge, and so is a 0 under "Charging".
Direction::State Direction::state_of(std::string_view cell) const {
  const std::string key = key_of(cell), name = key_of(names_[columns_.state->index]);
  const bool is_in = is_listed(name, "charging ischarging charge chg"),
             set = is_listed(key, "1 true yes");
  if ((set || is_listed(key, "0 false no")) &&
      (is_in || is_listed(name, "discharging isdischarging discharge dsg"))) {
    return is_in == set ? State::kCharge : State::kDischarge;
  }
  if (is_listed(key, "r rest idle pause ocv full notcharging 搁置 静置")) return State::kRest;
  if (is_listed(key, "o s")) return State::kStopped;
  if (is_listed(key, "d dch dis dcc dcp dcr drate ccd cpd") ||
      contains(key, {"dchg", "disch", "dsg", "放电"})) {
    return State::kDischarge;
  }
  const bool charge =
      is_listed(key, "c cha ccc ccv cvc crate") || contains(key, {"chg", "charg", "充电"});
  return charge ? State::kCharge : State::kUnknown;
}

Direction::State Direction::state_in(const CellRow& row) {
  const std::string_view cell = row[columns_.state->index];
  return cell == last_cell_ ? last_state_ : last_state_ = state_of(last_cell_ = cell);
}

// Goes by the majority of rows, because a current near zero can have either sign in any state.
std::optional<Direction::Sign> Direction::sign_by_states(Table table, bool named) {
  std::int64_t charge = 0, discharge = 0;  // positive rows less negative rows
  // Beside a signed current, a column "Charging" may only say that a charger is plugged in.
  const bool needs_all_rows =
      columns_.state &&
      (named || fit_of(Role::kState, names_[columns_.state->index]) != Fit::kLast);
  bool unexplained = false;
  std::string unknown_word;
  while (const CellRow* row = table.look_ahead()) {
    const std::string_view current = (*row)[columns_.current.index];
    if (is_zero(current)) continue;
    const int sign = current.starts_with('-') ? -1 : 1;
    has_negative_ = has_negative_ || sign < 0;
    if (has_negative_ && !needs_all_rows) return std::nullopt;
    if (!columns_.state) continue;
    const State state = state_in(*row);
    if (state == State::kCharge) charge += sign;
    if (state == State::kDischarge) discharge += sign;
    if (state != State::kUnknown) continue;
    unexplained = true;
    if (last_cell_.empty() || starts_like_number(last_cell_)) continue;
    if (unknown_word.empty()) unknown_word = last_cell_;
    several_unknown_words_ = several_unknown_words_ || last_cell_ != unknown_word;
  }
  if (charge < 0) reversed_ = State::kCharge;
  if (charge == 0 && discharge == 0 && !(named && unexplained)) return std::nullopt;
  // A state that is not understood may be a discharge written without its sign.
  if (unexplained && (!has_negative_ || (charge == 0 && discharge == 0))) return Sign::kFromState;
  if (charge >= 0 && discharge <= 0) return Sign::kChargePositive;
  return charge < 0 && discharge > 0 ? Sign::kDischargePositive : Sign::kFromState;
}

double Direction::amperes(double figure, const CellRow& row) {
  if (figure == 0) return 0;
  if (!needs_state()) return sign_ == Sign::kChargePositive ? figure : -figure;
  const State state = state_in(row);
  // The row on which Maccor stops a test still shows the current of the step it ends.
  if (state != State::kStopped && state != State::kUnknown) state_ = state;
  return state_ == reversed_ ? -figure : figure;
}

void Direction::see(const LogSample& sample, const CellRow& row) {
  const double amperes = sample.amperes, step = amperes - last_amperes_;
  const auto span = static_cast<double>((sample.time - std::exchange(time_, sample.time)).count());
  (amperes > 0 ? in_ : out_) += std::abs(amperes) * span;
  ++samples_;
  const bool unknown = amperes != 0 && lacks_state();
  if (unknown && unknown_rows_.rows == 0) unknown_cell_ = last_cell_;
  if (unknown) unknown_rows_.add(sample.line);
  unknown_ += unknown_amperes_ * span / 2;
  unknown_amperes_ = unknown ? std::abs(amperes) : 0;
  unknown_ += unknown_amperes_ * span / 2;

  const auto hear = [](Witness& witness, double figure, double push) {
    const double move = (figure - witness.last.value_or(figure)) * witness.trend * push;
    if (move != 0) ++(move > 0 ? witness.agreeing : witness.contrary);
    witness.last = figure;
  };
  for (Witness& counter : counters_) {
    if (const auto figure = parse_plain_number(row[counter.index]))
      hear(counter, std::abs(static_cast<double>(*figure)), amperes);
  }
  if (!sample.voltage || sample.voltage->nanovolts <= 0) return;
  if (!voltage_.last) first_volts_ = sample.voltage->volts();
  const bool telling =
      std::abs(step) > kTellingStep * std::max(std::abs(amperes), std::abs(last_amperes_));
  hear(voltage_, sample.voltage->volts(), telling ? step : 0);
  last_amperes_ = amperes;
}

void Direction::finish(const std::string& file) const {
  if (unknown_ <= kMostShareInUnknownStates * (in_ + out_)) return;
  throw InputError(
      {file, unknown_rows_.first_line},
      fmt::format(
          "{}: {} does not say whether this current is charge or discharge: write C or D there, "
          "or give --state-column none if {}",
          columns_.state->label, quote(unknown_cell_),
          has_negative_ ? "the signs are right as written" : "the whole log is charge"));
}

std::string Direction::describe() const {
  if (needs_state()) return "direction from " + columns_.state->label;
  return sign_ == Sign::kChargePositive ? "positive is charge" : "positive is discharge";
}

std::string Direction::warning() const {
  if (!assumed_) return "";
  if (assumes_load()) {
    if (in_ <= out_) return "";
    return fmt::format(
        "positive current is taken as discharge, as {} writes it, but most of it is negative: give "
        "--charge-positive if the leads were swapped, or --discharge-positive",
        columns_.format->name);
  }
  if (several_unknown_words_ && !has_negative_) {
    return fmt::format(
        "no current is negative and the words in {} are not understood, so it all counts as "
        "charge: give --charge-positive if it is, or write C and D there",
        columns_.state->label);
  }
  const std::string evidence = evidence_against();
  if (evidence.empty()) return "";
  return evidence +
         ": give --discharge-positive if positive current is discharge, or else --charge-positive";
}

std::string Direction::evidence_against() const {
  const bool charges = in_ > out_ * kOneWayRatio, discharges = out_ > in_ * kOneWayRatio;
  for (const Witness& counter : counters_) {
    if (counter.contrary <= kTellingMajority * counter.agreeing + 1) continue;
    return "the log's own " + quote(names_[counter.index]) +
           " shows the charge flowing the other way";
  }
  const double last = voltage_.last.value_or(0), change = voltage_.last ? last / first_volts_ : 1;
  const std::string whole =
      fmt::format("the whole log counts as {}, but ", charges ? "charge" : "discharge");
  if ((charges && change < kTellingFall) || (discharges && change > kTellingRise)) {
    return fmt::format("{}the voltage goes from {} to {}", whole, to_string(volts(first_volts_)),
                       to_string(volts(last)));
  }
  if (voltage_.contrary >= kTellingMajority * (voltage_.agreeing + 1)) {
    return "the voltage falls when the current rises, as it does under a load";
  }
  const bool like_profiler = columns_.measures_load || columns_.current.unit->scale < 1e-4L ||
                             time_ <= kProfilersLongestStep * samples_;
  const bool like_load = charges && change < kSlightRise && like_profiler;
  return like_load ? whole + "it looks like the measurement of a load" : "";
}

}  // namespace bqemu::logs
