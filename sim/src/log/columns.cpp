#include "log/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <functional>
#include <tuple>
#include <utility>

#include "log/contents.hpp"
#include "text/text.hpp"

namespace bqemu::logs {
namespace {

using enum Role;
using Candidates = std::vector<Candidate>;

constexpr std::size_t kMostColumnsListed = 12;

bool is_required(Role role) {
  return role == kTime || role == kCurrent;
}

bool is_quantity(Role role) {
  return role != kDate && role != kState;
}

std::string flag_of(Role role, std::string_view what) {
  return fmt::format("{}-{}", name_of(role), what);
}

// The figure before the unit in "20us". Returns its length, which is 0 if there is none.
std::size_t read_period(std::string_view text, long double& period) {
  long double figure = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), figure);
  if (error != std::errc{} || !std::isnormal(figure) || figure < 0) return 0;
  period = figure;
  return static_cast<std::size_t>(end - text.data());
}

class Chooser {
 public:
  explicit Chooser(const Layout& layout)
      : layout_(layout),
        names_(layout.header.names),
        format_(format_of(names_)),
        contents_(layout),
        full_names_(names_) {
    for (std::size_t i = 0; i < full_names_.size(); ++i) {
      const std::string_view unit = cell_at(layout.header.units, i);
      if (!key_of(unit).empty()) full_names_[i] += fmt::format(" ({})", unit);
    }
  }

  Columns choose(const LogOptions& options) {
    Columns columns{&format_,
                    choose(kTime, options.time).value(),
                    choose(kCurrent, options.current).value(),
                    choose(kTemperature, options.temperature),
                    choose(kVoltage, options.voltage),
                    choose(kDate, {options.date_column}),
                    choose(kState, {options.state_column})};
    columns.time_is_elapsed = fit_of(kTime, names_[columns.time.index]) == Fit::kBest;
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (i == columns.time.index || columns.time.others.size() == kMostColumnsListed) continue;
      const bool is_step = key_of(names_[i]).find("step") != std::string::npos;
      if (fit_of(kTime, names_[i]) || (contents_.has_clock_times(i) && !is_step)) {
        columns.time.others.push_back(with_column(kTime, i));
      }
    }
    columns.measures_load = suggests_load(names_, columns.current.index);
    columns.warnings = std::move(warnings_);
    return columns;
  }

 private:
  std::optional<Column> choose(Role role, const LogColumn& wanted) {
    const bool required = is_required(role), automatic = wanted.name.empty();
    if (!required && same_ignoring_case(wanted.name, "none")) return std::nullopt;
    Candidates found = automatic ? by_heading(role) : candidates_for(names_, role, wanted.name);
    if (found.empty() && (required || !automatic)) throw missing_column(role, wanted.name);
    const std::size_t count = found.size();
    if (automatic && is_quantity(role) && (!required || count > 1)) drop_unused(role, found);
    if (found.empty()) {
      if (is_quantity(role)) mention_by_unit(role);
      return std::nullopt;
    }

    const std::size_t index = found[0].index;
    if (!required && automatic && found[0].fit == Fit::kDoubtful) {
      if (is_quantity(role)) mention(role, index);
      return std::nullopt;
    }
    // Any one sensor's temperature will do, but the wrong time or current spoils the result.
    if ((required || !automatic) && found.size() > 1 && found[0].fit == found[1].fit) {
      throw Doubt(fmt::format("both {} and {} could be the {}", label_of(index),
                              label_of(found[1].index), name_of(role)),
                  remedies_for(flag_of(role, "column"),
                               {std::to_string(index + 1), std::to_string(found[1].index + 1)}));
    }
    Column column{role, index, label_of(index)};
    column.candidates = required ? 1 : count;
    column.counts_samples =
        role == kTime && is_listed(key_of(names_[index]), "sample samples index");
    if (!is_quantity(role)) return column;
    find_unit_of(column, wanted.unit);
    if (column.unit != nullptr || role == kTime) return column;
    Doubt doubt = missing_unit(column);
    if (!required) doubt.remedies.push_back(without_column(role));
    throw Doubt(doubt);
  }

  Candidates by_heading(Role role) const {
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

  void drop_step_time(Candidates& found) const {
    if (found.empty() || !is_neware(names_)) return;
    const std::size_t first = found[0].index;
    // Other loggers number their records too, but have no steps and give the time a unit.
    const bool has_steps = has_heading(names_, "step stepid stepindex steptype status");
    if (!has_steps && unit_in_heading(kTime, full_names_[first]) != nullptr) return;
    std::erase_if(found, [](const Candidate& c) { return c.fit == Fit::kPlain; });
    if (!found.empty()) return;
    throw Doubt(label_of(first) +
                    " restarts at every step in a Neware export, which needs the total time or "
                    "the date too",
                {{"time-column", std::to_string(first + 1), "if the log has only one step"}});
  }

  // Reads no further than it must: to the best column in use, and those that could tie with it.
  void drop_unused(Role role, Candidates& found) {
    Candidates used;
    std::optional<std::size_t> passed_over;
    for (const Candidate& candidate : found) {
      if (!used.empty() && (!is_required(role) || candidate.fit != used[0].fit)) break;
      if (contents_.in_use(candidate.index, role)) {
        used.push_back(candidate);
      } else if (used.empty() && !passed_over && candidate.fit != Fit::kDoubtful) {
        passed_over = candidate.index;
      }
    }
    if (is_required(role) && (used.empty() || used[0].fit == Fit::kDoubtful)) return;
    found = used;
    if (!passed_over) return;
    const std::string instead =
        !used.empty() && used[0].fit != Fit::kDoubtful
            ? fmt::format("the {} is from {}", name_of(role), label_of(used[0].index))
            : fmt::format("the log has no {}", name_of(role));
    warnings_.push_back(
        fmt::format("{} reads like an unused channel, so {}: give --{} {} to use it",
                    label_of(*passed_over), instead, flag_of(role, "column"), *passed_over + 1));
  }

  void mention(Role role, std::size_t index) {
    std::string advice = advice_for({{flag_of(role, "column"), std::to_string(index + 1)}});
    if (unit_in_heading(role, full_names_[index]) == nullptr) {
      advice += fmt::format(" and --{} {}", flag_of(role, "unit"), list_choices(unit_names(role)));
    }
    warnings_.push_back(fmt::format("{} may be the {}, but is not clear and is left out: {}",
                                    label_of(index), name_of(role), advice));
  }

  void mention_by_unit(Role role) {
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (unit_suggests(role, full_names_[i]) && contents_.in_use(i, role)) return mention(role, i);
    }
  }

  // A unit that is written but unknown is not replaced, unless a code page has lost it: "T1(?)".
  const Unit* implied_unit(Role role, std::size_t index) const {
    const std::string& heading = full_names_[index];
    if (role == kTime && key_of(heading) == "unixtime") return find_unit(role, "s");
    const bool stated = heading.find_first_of("([/") != std::string::npos &&
                        !(role == kTemperature && has_lost_unit(heading));
    return stated ? nullptr : format_.unit(role);
  }

  void find_unit_of(Column& column, const std::string& wanted) const {
    const Role role = column.role;
    if (!wanted.empty()) {
      const std::size_t digits = role == kTime ? read_period(wanted, column.period) : 0;
      column.unit = find_unit(role, wanted.substr(digits));
      if (column.unit != nullptr) return;
      throw unit_doubt(column, fmt::format("{} is no unit of {}", quote(wanted), name_of(role)));
    }
    const Unit* named = unit_in_heading(role, names_[column.index]);
    const std::string_view below = cell_at(layout_.header.units, column.index);
    if (key_of(below).empty()) {
      column.unit = named != nullptr ? named : implied_unit(role, column.index);
      if (role == kTime && format_.misnames_time_unit) column.unit = format_.unit(role);
      column.unit_is_implied = column.unit != named;
    } else if (named == nullptr || named == find_unit(role, below)) {
      column.unit = find_unit(role, below);
    }
  }

  // The columns of figures that no other role claims, narrowed to the likely ones if there are any.
  std::vector<std::size_t> guesses(Role role) const {
    std::vector<std::size_t> found;
    for (std::size_t i = 0; i < names_.size(); ++i) {
      const auto claims = [&](Role other, std::optional<std::size_t> key) {
        return other != role && (i == key || fit_of(other, names_[i]) == Fit::kPlain);
      };
      const bool claimed = claims(kTime, layout_.time) || claims(kCurrent, layout_.current) ||
                           claims(kVoltage, {}) || claims(kTemperature, {});
      if (!claimed && (role == kState || contents_.has_figures(i))) found.push_back(i);
    }
    const auto prefer = [&](const auto& is_likely) {
      if (std::ranges::any_of(found, is_likely)) std::erase_if(found, std::not_fn(is_likely));
    };
    prefer([&](std::size_t i) {
      return fit_of(role, names_[i]) || unit_in_heading(role, names_[i]) != nullptr ||
             key_of(names_[i]).find(name_of(role).substr(0, 4)) != std::string::npos;
    });
    if (role == kTime) {
      prefer([&](std::size_t i) { return contents_.has_clock_times(i) || contents_.rises(i); });
    }
    found.resize(std::min(found.size(), kMostColumnsListed));
    return found;
  }

  Doubt missing_column(Role role, const std::string& choice) const {
    Remedies remedies;
    for (const std::size_t index : guesses(role)) remedies.push_back(with_column(role, index));
    if (!is_required(role)) remedies.push_back(without_column(role));
    std::vector<std::string> headings;
    for (const std::string& name : names_) {
      if (!name.empty() && headings.size() < kMostColumnsListed) headings.push_back(quote(name));
    }
    const std::string_view name = role == kTime ? "test time" : name_of(role);
    Doubt doubt(!choice.empty()    ? fmt::format("there is no column {}", quote(choice))
                : headings.empty() ? fmt::format("no header says which column is the {}", name)
                                   : fmt::format("no column is clearly the {}", name),
                remedies);
    if (!headings.empty()) doubt.otherwise = "it cannot be " + list_choices(headings);
    return doubt;
  }

  Remedy with_column(Role role, std::size_t index) const {
    return {flag_of(role, "column"), std::to_string(index + 1),
            names_[index].empty() ? "" : "for " + quote(names_[index])};
  }

  std::string label_of(std::size_t index) const {
    if (names_[index].empty()) return fmt::format("column {}", index + 1);
    return fmt::format("column {} {}", index + 1, quote(names_[index]));
  }

  const Layout& layout_;
  const Cells& names_;
  const LogFormat& format_;
  Contents contents_;
  Cells full_names_;  // with the unit from the row below
  std::vector<std::string> warnings_;
};

}  // namespace

Columns choose_columns(const Layout& layout, const LogOptions& options) {
  try {
    return Chooser(layout).choose(options);
  } catch (const Doubt& doubt) {
    throw doubt.at({layout.path.string(), layout.header.line});
  }
}

Doubt unit_doubt(const Column& column, const std::string& problem) {
  return {problem, remedies_for(flag_of(column.role, "unit"), unit_names(column.role))};
}

Doubt missing_unit(const Column& column) {
  if (column.counts_samples) {
    return {column.label + " counts samples, so its unit is the sampling period",
            {{"time-unit", "1ms", "or whatever that is"}}};
  }
  return unit_doubt(column, fmt::format("the unit of {} is not clear", column.label));
}

Remedy without_column(Role role) {
  return {flag_of(role, "column"), "none"};
}

}  // namespace bqemu::logs
