#include "log/direction.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace bqemu::logs {
namespace {

// Noise gives a log that only charges or only discharges a little of the other.
constexpr double kOneWayRatio = 20;

// A battery recovers when its load ends, so only a large rise speaks against a discharge.
constexpr double kTellingFall = 0.98, kSlightRise = 1.02, kTellingRise = 1.1;

// A battery's voltage follows a step of its current, at least one of this part of the current.
constexpr double kTellingStep = 0.3;
constexpr std::int64_t kTellingMajority = 4;

constexpr Duration kProfilersLongestStep = std::chrono::milliseconds{10};

}  // namespace

Direction::Direction(const Layout& layout, const Columns& columns, const LogOptions& options)
    : columns_(columns) {
  const Polarity polarity = columns.format->polarity;
  const bool given = options.discharge_positive || options.charge_positive;
  const bool load = given ? options.discharge_positive : polarity == Polarity::kLoadPositive;
  const Sign expected = load ? Sign::kDischargePositive : Sign::kChargePositive;
  const bool needs_sign = polarity == Polarity::kOftenUnsigned && !columns.state &&
                          options.state_column.empty() && !given;
  const std::optional<Sign> shown =
      columns.state || needs_sign ? sign_by_states(columns.rows(layout)) : std::nullopt;
  sign_ = shown.value_or(expected);
  assumed_ = !given && !shown;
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

// "D", "CC_DChg" and "Discharging" are all discharge.
Direction::State Direction::state_of(std::string_view cell) {
  if (cell == known_cell_) return known_state_;
  known_cell_ = cell;
  const std::string key = key_of(cell);
  const bool rest = is_listed(key, "r rest idle pause ocv full notcharging 搁置 静置");
  const bool discharge = is_listed(key, "d dch dis dcc dcp dcr drate ccd cpd") ||
                         contains(key, {"dchg", "disch", "dsg", "放电"});
  const bool charge =
      is_listed(key, "c cha ccc ccv cvc crate") || contains(key, {"chg", "charg", "充电"});
  return known_state_ = rest                    ? State::kRest
                        : is_listed(key, "o s") ? State::kStopped
                        : discharge             ? State::kDischarge
                        : charge                ? State::kCharge
                                                : State::kUnknown;
}

// Goes by the majority of rows, because a current near zero can have either sign in any state.
std::optional<Direction::Sign> Direction::sign_by_states(Table table) {
  std::int64_t charge = 0, discharge = 0;  // positive rows less negative rows
  bool unexplained = false;
  std::string unknown_word;
  while (const CellRow* row = table.look_ahead()) {
    const std::string_view current = (*row)[columns_.current.index];
    if (is_zero(current)) continue;
    const int sign = current.starts_with('-') ? -1 : 1;
    has_negative_ = has_negative_ || sign < 0;
    if (!columns_.state && has_negative_) break;
    const std::string_view cell = columns_.state ? (*row)[columns_.state->index] : "";
    const State state = state_of(cell);
    if (state == State::kCharge) charge += sign;
    if (state == State::kDischarge) discharge += sign;
    if (state != State::kUnknown) continue;
    unexplained = true;
    if (cell.empty() || starts_like_number(cell)) continue;
    if (unknown_word.empty()) unknown_word = cell;
    several_unknown_words_ = several_unknown_words_ || cell != unknown_word;
  }
  if (charge < 0) reversed_ = State::kCharge;
  if (charge == 0 && discharge == 0) return std::nullopt;
  // A state that is not understood may be a discharge written without its sign.
  if (unexplained && !has_negative_) return Sign::kFromState;
  if (charge >= 0 && discharge <= 0) return Sign::kChargePositive;
  return charge < 0 && discharge > 0 ? Sign::kDischargePositive : Sign::kFromState;
}

double Direction::amperes(double figure, const CellRow& row) {
  if (figure == 0) return 0;
  if (!needs_state()) return sign_ == Sign::kChargePositive ? figure : -figure;
  const std::string_view cell = row[columns_.state->index];
  const State state = state_of(cell);
  if (state == State::kUnknown) {
    throw FixableError(quote(cell) + " does not say whether this current is charge or discharge",
                       {{"state-column", {"none to take the signs as written"}}});
  }
  // The row on which Maccor stops a test still shows the current of the step it ends.
  if (state != State::kStopped) state_ = state;
  return state_ == reversed_ ? -figure : figure;
}

void Direction::see(const LogSample& sample) {
  const double amperes = sample.amperes, step = amperes - last_amperes_;
  (amperes > 0 ? in_ : out_) +=
      std::abs(amperes) * static_cast<double>((sample.time - time_).count());
  time_ = sample.time;
  ++samples_;
  if (!sample.voltage || sample.voltage->nanovolts <= 0) return;
  if (!first_voltage_) first_voltage_ = sample.voltage;
  if (last_voltage_ && sample.voltage != last_voltage_ &&
      std::abs(step) > kTellingStep * std::max(std::abs(amperes), std::abs(last_amperes_))) {
    ++((step > 0) == (*sample.voltage > *last_voltage_) ? steps_for_ : steps_against_);
  }
  last_amperes_ = amperes;
  last_voltage_ = sample.voltage;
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
  const Voltage first = first_voltage_.value_or(Voltage{1}), last = last_voltage_.value_or(first);
  const double change = last.volts() / first.volts();
  const std::string whole =
      fmt::format("the whole log counts as {}, but ", charges ? "charge" : "discharge");
  if ((charges && change < kTellingFall) || (discharges && change > kTellingRise)) {
    return fmt::format("{}the voltage goes from {} to {}", whole, to_string(first),
                       to_string(last));
  }
  if (steps_against_ >= kTellingMajority * (steps_for_ + 1)) {
    return "the voltage falls when the current rises, as it does under a load";
  }
  const bool like_profiler = columns_.measures_load || columns_.current.unit->scale < 1e-4L ||
                             time_ <= kProfilersLongestStep * samples_;
  const bool like_load = charges && change < kSlightRise && like_profiler;
  return like_load ? whole + "it looks like the measurement of a load" : "";
}

}  // namespace bqemu::logs
