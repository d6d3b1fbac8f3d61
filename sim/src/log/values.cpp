#include "log/values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "log/table.hpp"
#include "text/timestamp.hpp"

namespace bqemu::logs {
namespace {

bool contains(std::string_view text, std::initializer_list<std::string_view> parts) {
  return std::ranges::any_of(parts, [&](auto part) { return text.find(part) != text.npos; });
}

std::optional<char> decimal_mark_in(const Cells& row, const Columns& columns) {
  for (const Column* column : {&columns.time, &columns.current}) {
    if (const auto mark = decimal_mark_shown(cell_at(row, column->index))) return mark;
  }
  for (const auto* column : {&columns.temperature, &columns.voltage}) {
    if (!*column) continue;
    const std::string_view cell = cell_at(row, (*column)->index);
    if (std::ranges::none_of(cell, is_mark)) continue;
    if (const auto mark = decimal_mark_shown(cell)) return mark;
    // No battery reaches thousands of volts or degrees, so here "3,812" has decimals.
    if ((*column)->unit->scale > 0.5 && starts_like_number(cell)) {
      return *std::ranges::find_if(cell, is_mark);
    }
  }
  return std::nullopt;
}

bool needs_date_column(const Cells& row, const Columns& columns) {
  if (!columns.date || columns.date->index == columns.time.index) return false;
  const auto time = parse_timestamp(cell_at(row, columns.time.index));
  const auto date = parse_timestamp(cell_at(row, columns.date->index));
  return time && !time->date && date && !date->seconds && !columns.time_is_elapsed;
}

// Narrows down the orders in which every date of the log is a real day.
class DateSurvey {
 public:
  bool settled() const { return orders_.size() <= 1; }

  void see(const std::string& text, const Table& table) {
    const auto stamp = parse_timestamp(text);
    if (!stamp || !stamp->date || stamp->date->order) {
      if (!first_) orders_.clear();
      return;
    }
    const WrittenDate& date = *stamp->date;
    const auto impossible = [&](DateOrder order) { return !date.day(order); };
    if (std::ranges::all_of(orders_, impossible)) return;
    std::erase_if(orders_, impossible);
    if (!first_) first_ = date;
    if (date != *first_ && !doubt_) {
      doubt_ = date_doubt(fmt::format("the order of day and month in {} is not clear", quote(text)))
                   .at(table.where());
    }
  }

  // Within one day the order makes no difference.
  std::optional<DateOrder> order() const {
    if (!settled() && doubt_) throw Doubt(*doubt_);
    return orders_.empty() ? std::nullopt : std::optional(orders_.front());
  }

 private:
  std::vector<DateOrder> orders_{DateOrder::kDayMonthYear, DateOrder::kMonthDayYear,
                                 DateOrder::kYearMonthDay};
  std::optional<WrittenDate> first_;
  std::optional<Doubt> doubt_;
};

// Goes by the majority of rows, because a current near zero can have either sign in any state.
class SignSurvey {
 public:
  void see(std::string_view state_cell, std::string_view current) {
    if (is_zero(current)) return;
    const int sign = current.starts_with('-') ? -1 : 1;
    const State state = state_of(state_cell);
    if (state == State::kCharge) charge_ += sign;
    if (state == State::kDischarge) discharge_ += sign;
    if (state == State::kUnknown) see_unexplained(state_cell);
    if (sign < 0) signed_ = true;
  }

  /// Nothing if the states say nothing about the sign.
  std::optional<Sign> sign() const {
    if (charge_ == 0 && discharge_ == 0) return std::nullopt;
    // A state that is not understood may be a discharge written without its sign.
    if (unexplained_ && !signed_) return Sign::kFromState;
    if (charge_ >= 0 && discharge_ <= 0) return Sign::kChargePositive;
    return charge_ < 0 && discharge_ > 0 ? Sign::kDischargePositive : Sign::kFromState;
  }

  bool charge_is_negative() const { return charge_ < 0; }
  bool has_negative() const { return signed_; }
  /// Words that are not understood may be all that tells discharge from charge.
  bool may_hide_direction() const { return several_words_ && !signed_; }

 private:
  void see_unexplained(std::string_view cell) {
    unexplained_ = true;
    if (cell.empty() || starts_like_number(cell)) return;
    if (first_word_.empty()) first_word_ = cell;
    several_words_ = several_words_ || cell != first_word_;
  }

  std::string first_word_;
  bool several_words_ = false;
  std::int64_t charge_ = 0;  // positive rows less negative rows
  std::int64_t discharge_ = 0;
  bool unexplained_ = false;
  bool signed_ = false;
};

}  // namespace

State state_of(std::string_view cell) {
  const std::string key = key_of(cell);
  if (is_listed(key, "r rest idle pause ocv full notcharging 搁置 静置")) return State::kRest;
  if (is_listed(key, "o s")) return State::kStopped;
  if (is_listed(key, "d dch dis dcc dcp dcr drate ccd cpd") ||
      contains(key, {"dchg", "disch", "dsg", "放电"})) {
    return State::kDischarge;
  }
  if (is_listed(key, "c cha ccc ccv cvc crate") || contains(key, {"chg", "charg", "充电"}))
    return State::kCharge;
  return State::kUnknown;
}

Notation find_notation(const Layout& layout, const Columns& columns, const LogOptions& options) {
  Table table(layout, columns.time.index, columns.current.index);
  const bool sign_is_given = options.discharge_positive || options.charge_positive;
  const Polarity polarity = columns.format->polarity;
  Notation notation{{options.decimal_mark, options.decimal_mark.has_value()}};
  std::optional<char>& mark = notation.numbers.decimal_mark;
  DateSurvey dates;
  SignSurvey signs;
  const bool needs_sign = polarity == Polarity::kOftenUnsigned && !columns.state &&
                          options.state_column.empty() && !sign_is_given;

  const Cells* row = table.look_ahead();
  if (row != nullptr && (!options.date_column.empty() || needs_date_column(*row, columns))) {
    notation.date = columns.date;
  }
  for (; row != nullptr; row = table.look_ahead()) {
    const bool dates_open = !options.date_order && !dates.settled();
    const bool signs_open = columns.state || (needs_sign && !signs.has_negative());
    if (mark && !dates_open && !signs_open) break;
    if (!mark) mark = decimal_mark_in(*row, columns);
    if (dates_open) dates.see(time_text(*row, columns.time, notation.date), table);
    if (!signs_open) continue;
    signs.see(columns.state ? cell_at(*row, columns.state->index) : "",
              cell_at(*row, columns.current.index));
  }

  if (!mark && layout.delimiter == ',') mark = '.';
  notation.date_order = options.date_order ? options.date_order : dates.order();
  const bool load_positive =
      sign_is_given ? options.discharge_positive : polarity == Polarity::kLoadPositive;
  const Sign expected = load_positive ? Sign::kDischargePositive : Sign::kChargePositive;
  notation.sign = signs.sign().value_or(expected);
  notation.sign_is_assumed = !sign_is_given && !signs.sign();
  notation.state_is_obscure = signs.may_hide_direction();
  notation.reverse_charge = signs.charge_is_negative();
  const Location header{table.where().file, layout.header.line};
  if (needs_sign && !signs.has_negative()) {
    throw Doubt(fmt::format("this {} export has no negative current and no state to give the "
                            "direction",
                            columns.format->name),
                {{"charge-positive", "yes", "if it is all charge"},
                 {"discharge-positive", "yes", "if it is all discharge"}})
        .at(header);
  }
  if (sign_is_given && notation.sign != expected && notation.sign != Sign::kFromState) {
    throw Doubt(fmt::format("{} shows that positive current is {}", columns.state->label,
                            load_positive ? "charge" : "discharge"),
                {{load_positive ? "discharge-positive" : "charge-positive", "no"},
                 without_column(Role::kState)})
        .at(header);
  }
  return notation;
}

Doubt date_doubt(const std::string& problem) {
  return {problem, remedies_for("date-order", {"dmy", "mdy", "ymd"})};
}

std::string time_text(const Cells& row, const Column& time, const std::optional<Column>& date) {
  const std::string_view text = cell_at(row, time.index);
  return date ? fmt::format("{} {}", cell_at(row, date->index), text) : std::string(text);
}

}  // namespace bqemu::logs
