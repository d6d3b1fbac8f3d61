#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "log/columns.hpp"
#include "text/text.hpp"
#include "text/timestamp.hpp"

namespace bqemu::logs {
namespace {

using Candidates = std::vector<Candidate>;
using Indices = std::vector<std::size_t>;

constexpr std::size_t kMostColumnsListed = 12;

bool is_required(Role role) {
  return role == kTime || role == kCurrent;
}

// Good enough to compare sizes, before the decimal mark is known.
std::optional<long double> rough_figure(std::string_view cell) {
  return take_number(cell, cell.find('.') < cell.find(',') ? '.' : ',');
}

// An unused channel is empty or zero. One for a temperature or a voltage may also show an open
// input's noise, absolute zero, a row of nines, or the overflow of a SCPI meter.
enum class Activity { kNone, kFaint, kLive };

Activity activity_of(std::string_view cell) {
  if (!starts_like_number(cell)) {
    return is_gap(cell) || key_of(cell).empty() ? Activity::kNone : Activity::kLive;
  }
  if (is_zero(cell)) return Activity::kNone;
  const long double figure = rough_figure(cell).value_or(1);
  const bool faint = std::abs(figure) < 0.005L || (figure <= -273 && figure > -274) ||
                     std::abs(figure) > 1e30 ||
                     (cell.starts_with("-999") && cell.find_first_not_of("-9.,0") == cell.npos);
  return faint ? Activity::kFaint : Activity::kLive;
}

std::optional<char> decimal_mark_in(const CellRow& row, const Columns& columns) {
  for (const std::optional<Column>& column : columns.by_role) {
    const std::string_view cell = column && is_quantity(column->role) ? row[column->index] : "";
    const auto* first_mark = std::ranges::find_if(cell, is_mark);
    if (first_mark == cell.end()) continue;
    if (const auto mark = decimal_mark_shown(cell)) return mark;
    // No battery reaches thousands of volts or degrees, so here "3,812" has decimals.
    if (!is_required(column->role) && column->scale > 0.5 && starts_like_number(cell))
      return *first_mark;
  }
  return std::nullopt;
}

class Chooser {
 public:
  explicit Chooser(Layout layout) : columns_{std::move(layout)} {
    for (std::size_t i = 0; i < full_names_.size(); ++i) {
      const std::string_view unit = cell_at(layout_.units, i);
      if (!key_of(unit).empty()) full_names_[i] += fmt::format(" ({})", unit);
    }
  }

  Columns choose(const LogOptions& options) {
    choose(kTime, options.time);
    choose(kCurrent, options.current);
    choose(kTemperature, options.temperature);
    choose(kVoltage, options.voltage);
    choose(kDate, {options.date_column});
    choose(kState, {options.state_column});
    if (!problems_.empty()) throw InputError(layout_.header_place(), problems_);
    if (options.date_column.empty() && !needs_date()) columns_[kDate].reset();
    const auto is_other_time = [&](std::size_t i) {
      return i != columns_[kTime]->index && (fit_of(kTime, names_[i]) || has_clock_times(i));
    };
    columns_.other_times = column_flag(kTime, columns_where(is_other_time));

    std::optional<char> mark = options.decimal_mark;
    for (Table table = columns_.rows(); !mark && table.look_ahead();) {
      mark = decimal_mark_in(table.row(), columns_);
    }
    columns_.decimal_mark = !mark && layout_.delimiter == ',' ? '.' : mark;
    columns_.mark_is_given = options.decimal_mark.has_value();
    return columns_;
  }

 private:
  // After a problem it goes on with the likeliest column, so that one message has all the flags.
  void choose(Role role, const LogColumn& wanted) {
    const bool required = is_required(role), automatic = wanted.name.empty();
    const bool needed = required || !automatic;
    if (!required && same_ignoring_case(wanted.name, "none")) return;
    Candidates found = automatic ? by_heading(role) : candidates_for(names_, role, wanted.name);
    if (found.empty() && needed) found = refuse_missing(role, wanted.name);
    const std::size_t count = found.size();
    if (automatic && is_quantity(role) && (!required || count > 1)) drop_unused(role, found);
    if (found.empty() || (!needed && found[0].fit == Fit::kDoubtful)) {
      if (!needed && is_quantity(role)) mention(role, found);
      return;
    }
    const std::size_t index = found[0].index;
    // Any one sensor's temperature will do, but the wrong time or current spoils the result.
    if (needed && found.size() > 1 && found[0].fit == found[1].fit) {
      refuse("two columns could be the " + name_of(role),
             {column_flag(role, {index, found[1].index})});
    }
    Column& column = columns_[role].emplace(Column{role, index, label_of(index)});
    column.candidates = required ? 1 : count;
    if (is_quantity(role)) find_unit_of(column, wanted.unit);
  }

  Candidates by_heading(Role role) {
    Candidates found = candidates_for(names_, role, "");
    if (found.empty() || (!is_required(role) && found[0].fit == Fit::kDoubtful)) {
      found = candidates_for(full_names_, role, "");
    }
    if (role == kTime) drop_step_time(found);
    if (is_required(role)) return found;
    for (Candidate& candidate : found) {
      const bool settled = candidate.fit == Fit::kDoubtful && implied_unit(role, candidate.index);
      if (settled) candidate.fit = Fit::kLast;
    }
    // The main channel has no number, and T1 comes before T2 wherever they stand.
    std::ranges::stable_sort(found, {}, [&](const Candidate& c) {
      const std::string key = key_of(names_[c.index]);
      return std::tuple(c.fit, std::ranges::any_of(key, is_digit), key);
    });
    return found;
  }

  void drop_step_time(Candidates& found) {
    if (found.empty() || !is_neware(names_)) return;
    const Candidate first = found[0];
    // Other loggers number their records too, but have no steps and give the time a unit.
    const bool has_steps = has_heading(names_, "step stepid stepindex steptype status");
    if (!has_steps && unit_in_heading(kTime, full_names_[first.index]) != nullptr) return;
    std::erase_if(found, [](const Candidate& c) { return c.fit == Fit::kPlain; });
    if (!found.empty()) return;
    refuse(label_of(first.index) +
               " restarts at every step in a Neware export, which needs the "
               "total time or the date too",
           {{"time-column", {fmt::format("{} if the log has only one step", first.index + 1)}}});
    found = {first};
  }

  // Reads no further than it must: to the best column in use, and those that could tie with it.
  void drop_unused(Role role, Candidates& found) {
    Candidates used;
    std::optional<std::size_t> passed_over;
    for (const Candidate& candidate : found) {
      if (!used.empty() && (!is_required(role) || candidate.fit != used[0].fit)) break;
      if (in_use(candidate.index, role)) {
        used.push_back(candidate);
      } else if (used.empty() && !passed_over && candidate.fit != Fit::kDoubtful) {
        passed_over = candidate.index;
      }
    }
    const bool none = used.empty() || used[0].fit == Fit::kDoubtful;
    if (is_required(role) && none) return;
    found = used;
    if (!passed_over) return;
    columns_.warnings.push_back(
        fmt::format("{} reads like an unused channel, so {}: give --{}-column {} to use it",
                    label_of(*passed_over),
                    none ? "the log has no " + name_of(role)
                         : fmt::format("the {} is from {}", name_of(role), label_of(used[0].index)),
                    name_of(role), *passed_over + 1));
  }

  bool in_use(std::size_t column, Role role) {
    while (activity_[column] < (is_required(role) ? Activity::kFaint : Activity::kLive)) {
      if (!table_.look_ahead()) return false;
      for (std::size_t i = 0; i < activity_.size(); ++i) {
        if (activity_[i] != Activity::kLive)
          activity_[i] = std::max(activity_[i], activity_of(table_.row()[i]));
      }
    }
    return true;
  }

  // Of a column that is left out, though its name or its unit hints at a temperature or a voltage.
  void mention(Role role, const Candidates& doubtful) {
    const auto suggests = [&](std::size_t i) {
      return unit_suggests(role, full_names_[i]) && in_use(i, role);
    };
    const Indices found = doubtful.empty() ? columns_where(suggests) : Indices{doubtful[0].index};
    if (found.empty()) return;
    const bool has_unit = unit_in_heading(role, full_names_[found[0]]) != nullptr;
    columns_.warnings.push_back(fmt::format(
        "{0} may be the {1}, but is not clear and is left out: give --{1}-column {2}{3}",
        label_of(found[0]), name_of(role), found[0] + 1,
        has_unit ? "" : " and --" + name_of(role) + "-unit"));
  }

  // A unit that is written but unknown is not replaced, unless a code page has lost it: "T1(?)".
  const Unit* implied_unit(Role role, std::size_t index) const {
    const std::string& heading = full_names_[index];
    if (role == kTime && key_of(heading) == "unixtime") return find_unit(Dimension::kTime, "s");
    const bool stated = role == kTemperature ? !lacks_unit(heading) : !bracketed(heading).empty();
    return stated ? nullptr : columns_.format.unit(role);
  }

  void find_unit_of(Column& column, const std::string& wanted) {
    const Role role = column.role;
    const Dimension dimension = dimension_of(role);
    const Unit* named = unit_in_heading(role, names_[column.index]);
    const std::string_view below = cell_at(layout_.units, column.index);
    std::string_view word = wanted;
    const long double period = role == kTime ? take_number(word, '.').value_or(1) : 1;
    if (!wanted.empty()) {
      column.unit = period > 0 ? find_unit(dimension, word) : nullptr;
    } else if (key_of(below).empty()) {
      column.unit = named != nullptr ? named : implied_unit(role, column.index);
      if (role == kTime && columns_.format.has(kMisnamesTime))
        column.unit = columns_.format.unit(role);
      column.unit_is_implied = column.unit != named;
    } else if (named == nullptr || named == find_unit(dimension, below)) {
      column.unit = find_unit(dimension, below);
    }
    column.missing_unit =
        role == kTime && is_listed(key_of(names_[column.index]), "sample samples index")
            ? column.label +
                  " counts samples, so its unit is the sampling period: give --time-unit 1ms or "
                  "whatever that is"
            : with_advice("the unit of " + column.label + " is not clear", {column.unit_flag()});
    if (column.unit != nullptr) {
      column.scale = period * column.unit->scale;
    } else if (!wanted.empty()) {
      refuse(quote(wanted) + " is no unit of " + name_of(role), {column.unit_flag()});
    } else if (role != kTime || parse_plain_number(first_cell(column.index))) {
      refuse(column.missing_unit, {column_flag(role, {})});
    }
  }

  // Whether the time is only a time of day.
  bool needs_date() const {
    const std::size_t time = columns_[kTime]->index;
    const auto clock = parse_timestamp(first_cell(time));
    const auto day = parse_timestamp(columns_[kDate] ? first_cell(columns_[kDate]->index) : "");
    return clock && !clock->date && day && !day->seconds &&
           fit_of(kTime, names_[time]) != Fit::kBest;
  }

  bool could_be(Role role, std::size_t index) const {
    const std::string& heading = full_names_[index];
    const auto is_this = [&](const auto& column) { return column && column->index == index; };
    if (std::ranges::any_of(columns_.by_role, is_this)) return false;
    if (role == kState) return !any_cell(index, is_figure) && !first_cell(index).empty();
    if (has_clock_times(index)) return role == kTime || role == kDate;
    if (role != kTime)
      return role != kDate && any_cell(index, is_figure) &&
             (hints_at(role, heading) || says_nothing(heading));
    return rises(index) && charge_trend(heading) == 0 && !hints_at(kCurrent, heading) &&
           !hints_at(kVoltage, heading) && (hints_at(role, heading) || bracketed(heading).empty());
  }

  // Returns the likeliest column, if any could serve.
  Candidates refuse_missing(Role role, const std::string& choice) {
    Indices guesses = columns_where(
        [&](std::size_t i) { return hints_at(role, full_names_[i]) && could_be(role, i); });
    if (guesses.empty()) guesses = columns_where([&](std::size_t i) { return could_be(role, i); });
    const std::string name = role == kTime ? "test time" : name_of(role);
    std::string problem = "no column is clearly the " + name;
    if (std::ranges::all_of(names_, &std::string::empty)) problem = "no header names the " + name;
    if (guesses.empty()) problem = "the log has no " + name + ": no heading names one";
    refuse(choice.empty() ? problem : "there is no column " + quote(choice),
           {column_flag(role, guesses)});
    return guesses.empty() ? Candidates{} : Candidates{{guesses[0], Fit::kBest}};
  }

  void refuse(const std::string& problem, const std::vector<SuggestedFlag>& flags) {
    problems_ += (problems_.empty() ? "" : "\n  also, ") + with_advice(problem, flags);
  }

  SuggestedFlag column_flag(Role role, const Indices& indices) const {
    SuggestedFlag flag{name_of(role) + "-column"};
    for (const std::size_t i : indices) flag.values.push_back(numbered(i, " for "));
    if (!is_required(role)) flag.values.emplace_back("none");
    return flag;
  }

  Indices columns_where(const auto& holds) const {
    Indices found;
    for (std::size_t i = 0; i < names_.size() && found.size() < kMostColumnsListed; ++i) {
      if (holds(i)) found.push_back(i);
    }
    return found;
  }

  // "2 for 'Amps'", or "2" without a heading.
  std::string numbered(std::size_t i, const char* between) const {
    return std::to_string(i + 1) + (names_[i].empty() ? "" : between + quote(names_[i]));
  }

  std::string label_of(std::size_t index) const { return "column " + numbered(index, " "); }

  // These go by the first rows.
  std::string_view first_cell(std::size_t column) const {
    return layout_.first_rows.empty() ? "" : cell_at(layout_.first_rows[0], column);
  }

  bool any_cell(std::size_t column, bool (*holds)(std::string_view)) const {
    return std::ranges::any_of(layout_.first_rows,
                               [&](const Cells& row) { return holds(cell_at(row, column)); });
  }

  bool has_clock_times(std::size_t column) const {
    return !contains(key_of(names_[column]), {"step"}) &&
           any_cell(column, [](auto cell) { return parse_timestamp(cell).has_value(); });
  }

  bool rises(std::size_t column) const {
    std::vector<long double> figures;
    for (const Cells& row : layout_.first_rows) {
      if (const auto figure = rough_figure(cell_at(row, column))) figures.push_back(*figure);
    }
    return !figures.empty() && std::ranges::is_sorted(figures) && figures.front() < figures.back();
  }

  Columns columns_;
  const Layout& layout_ = columns_.layout;
  const Cells& names_ = layout_.names;
  Cells full_names_ = names_;  // with the unit from the row below
  // Any column of figures tells a row from a note.
  const Indices figures_ = columns_where([&](std::size_t i) { return any_cell(i, is_figure); });
  const std::size_t first_ = figures_.empty() ? 0 : figures_[0];
  Table table_{layout_, layout_.time.value_or(first_), layout_.current.value_or(first_)};
  std::vector<Activity> activity_ = std::vector<Activity>(names_.size());  // the most seen so far
  std::string problems_;
};

}  // namespace

Columns choose_columns(Layout layout, const LogOptions& options) {
  return Chooser(std::move(layout)).choose(options);
}

}  // namespace bqemu::logs
