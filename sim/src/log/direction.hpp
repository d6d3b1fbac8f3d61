#pragma once

#include <fmt/format.h>

#include "log/sign_evidence.hpp"

namespace bqemu::logs {

/// Tells charge from discharge: by a state column, else by a flag, else by the format's custom.
class Direction {
 public:
  /// Reads ahead through the states, if there are any. Throws InputError if they contradict a flag.
  Direction(const Columns& columns, const LogOptions& options) : columns_(columns) {
    const bool given = options.discharge_positive || options.charge_positive;
    const bool load = given ? options.discharge_positive : columns.format.has(kLoadPositive);
    const Sign expected = load ? Sign::kDischargePositive : Sign::kChargePositive;
    const bool named = !options.state_column.empty();
    const bool needs_sign = columns.format.has(kOftenUnsigned) && !column_ && !named && !given;
    const std::optional<Sign> shown = column_ || needs_sign ? sign_by_states(named) : std::nullopt;
    sign_ = shown.value_or(expected);
    if (!given && !shown) evidence_.emplace(columns);
    if (needs_sign && !has_negative_) {
      throw InputError(
          columns.layout.header_place(),
          fmt::format(
              "this {} export has no negative current and no state to give the direction: give "
              "--charge-positive if it is all charge, or --discharge-positive if it is all "
              "discharge",
              columns.format.name));
    }
    if (given && sign_ != expected && !needs_state()) {
      throw InputError(columns.layout.header_place(),
                       fmt::format("{} shows that positive current is {}: leave out --{}-positive, "
                                   "or give --state-column none",
                                   column_->label, load ? "charge" : "discharge",
                                   load ? "discharge" : "charge"));
    }
  }

  /// Whether the current's sign does not give the direction, so that each row needs its state.
  bool needs_state() const { return sign_ == Sign::kFromState; }
  /// Whether it is only by custom that positive current is taken for discharge.
  bool assumes_load() const { return evidence_ && sign_ == Sign::kDischargePositive; }

  /// A row's current, with charge positive. A state that is not known continues the one before.
  double amperes(double figure, const CellRow& row) {
    if (figure == 0) return 0;
    if (!needs_state()) return sign_ == Sign::kChargePositive ? figure : -figure;
    const State state = state_in(row);
    // The row on which Maccor stops a test still shows the current of the step it ends.
    if (state != State::kStopped && state != State::kUnknown) state_ = state;
    return state_ == reversed_ ? -figure : figure;
  }
  /// Whether that row's state was not known.
  bool lacks_state() const { return needs_state() && last_state_ == State::kUnknown; }

  void see(const LogSample& sample, const CellRow& row) {
    if (evidence_) evidence_->see(sample, row);
    if (!needs_state()) return;
    const double amperes = std::abs(sample.amperes), unknown = lacks_state() ? amperes : 0;
    const double seconds = to_seconds(sample.time - std::exchange(time_, sample.time));
    charge_ += amperes * seconds;
    unknown_charge_ += (std::exchange(unknown_amperes_, unknown) + unknown) * seconds / 2;
    if (unknown != 0 && unknown_rows.rows == 0) unknown_cell_ = last_cell_;
    if (unknown != 0) unknown_rows.add(sample.line);
  }

  /// Throws InputError if more than a little of the charge has flowed in states that are not known.
  void finish() const {
    if (unknown_charge_ <= kMostShareInUnknownStates * charge_) return;
    throw InputError(
        {columns_.layout.path.string(), unknown_rows.first_line},
        fmt::format(
            "{}: {} does not say whether this current is charge or discharge: write C or D there, "
            "or give --state-column none if {}",
            column_->label, quote(unknown_cell_),
            has_negative_ ? "the signs are right as written" : "the whole log is charge"));
  }

  std::string describe() const {
    if (needs_state()) return "direction from " + column_->label;
    return sign_ == Sign::kChargePositive ? "positive is charge" : "positive is discharge";
  }

  /// Why an assumed sign may be wrong, and the flags that settle it. Empty if nothing suggests so.
  std::string warning() const {
    if (!evidence_ || (assumes_load() && !evidence_->mostly_charges())) return "";
    if (assumes_load()) {
      return fmt::format(
          "positive current is taken as discharge, as {} writes it, but most of it is negative: "
          "give "
          "--charge-positive if the leads were swapped, or --discharge-positive",
          columns_.format.name);
    }
    if (several_unknown_words_ && !has_negative_) {
      return fmt::format(
          "no current is negative and the words in {} are not understood, so it all counts as "
          "charge: give --charge-positive if it is, or write C and D there",
          column_->label);
    }
    const std::string evidence = evidence_->against_charge();
    if (evidence.empty()) return "";
    return evidence +
           ": give --discharge-positive if positive current is discharge, or else "
           "--charge-positive";
  }

  RowCount unknown_rows;  ///< Those with a current, and a state that is not known.

 private:
  enum class Sign { kChargePositive, kDischargePositive, kFromState };
  enum class State { kCharge, kDischarge, kRest, kStopped, kUnknown };

  // A state such as Linux's "Unknown" may last for a moment between two others.
  static constexpr double kMostShareInUnknownStates = 0.01;

  // "D", "CC_DChg" and "Discharging" are all discharge, and so is a 0 under "Charging".
  State state_of(std::string_view cell) const {
    const std::string key = key_of(cell), name = key_of(columns_.layout.names[column_->index]);
    const bool is_in = is_listed(name, "charging ischarging charge chg");
    const bool is_out = is_listed(name, "discharging isdischarging discharge dsg");
    if ((is_in || is_out) && is_listed(key, "1 true yes 0 false no")) {
      return is_in == is_listed(key, "1 true yes") ? State::kCharge : State::kDischarge;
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

  State state_in(const CellRow& row) {
    const std::string_view cell = row[column_->index];
    return cell == last_cell_ ? last_state_ : last_state_ = state_of(last_cell_ = cell);
  }

  // Goes by the majority of rows, because a current near zero can have either sign in any state.
  std::optional<Sign> sign_by_states(bool named) {
    std::int64_t charge = 0, discharge = 0;  // positive rows less negative rows
    // Beside a signed current, a column "Charging" may only say that a charger is plugged in.
    const bool needs_all_rows =
        column_ && (named || fit_of(kState, columns_.layout.names[column_->index]) != Fit::kLast);
    bool unexplained = false;
    std::string unknown_word;
    for (Table table = columns_.rows(); table.look_ahead();) {
      const std::string_view current = table.row()[columns_[kCurrent]->index];
      if (is_zero(current)) continue;
      const int sign = current.starts_with('-') ? -1 : 1;
      has_negative_ = has_negative_ || sign < 0;
      if (has_negative_ && !needs_all_rows) return std::nullopt;
      if (!column_) continue;
      const State state = state_in(table.row());
      if (state == State::kCharge) charge += sign;
      if (state == State::kDischarge) discharge += sign;
      if (state != State::kUnknown) continue;
      unexplained = true;
      if (last_cell_.empty() || starts_like_number(last_cell_)) continue;
      if (unknown_word.empty()) unknown_word = last_cell_;
      several_unknown_words_ = several_unknown_words_ || last_cell_ != unknown_word;
    }
    if (charge < 0) reversed_ = State::kCharge;
    if (charge == 0 && discharge == 0)
      return named && unexplained ? std::optional(Sign::kFromState) : std::nullopt;
    // A state that is not understood may be a discharge written without its sign.
    if (unexplained && !has_negative_) return Sign::kFromState;
    if (charge >= 0 && discharge <= 0) return Sign::kChargePositive;
    return charge < 0 && discharge > 0 ? Sign::kDischargePositive : Sign::kFromState;
  }

  const Columns& columns_;
  const std::optional<Column>& column_ = columns_[kState];
  Sign sign_ = Sign::kChargePositive;
  std::optional<SignEvidence> evidence_;  // if neither a state nor a flag gives the sign
  bool has_negative_ = false, several_unknown_words_ = false;
  State reversed_ = State::kDischarge;  // with kFromState: the state whose sign has to be turned
  State state_ = State::kRest, last_state_ = State::kUnknown;
  std::string last_cell_;     // a state lasts for many rows
  std::string unknown_cell_;  // the first
  double charge_ = 0, unknown_charge_ = 0, unknown_amperes_ = 0;
  Duration time_{};
};

}  // namespace bqemu::logs
