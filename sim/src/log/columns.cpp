#include "log/columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "bqemu/error.hpp"
#include "support/text.hpp"

namespace bqemu::logs {
namespace {

using enum Role;

struct Candidate {
  std::size_t index;
  Fit fit;
};

bool has_heading(const Cells& names, std::string_view keys) {
  return std::ranges::any_of(names, [&](const auto& n) { return is_listed(key_of(n), keys); });
}

bool is_arbin(const Cells& names) {
  return has_heading(names, "datapoint") && has_heading(names, "testtime") &&
         has_heading(names, "stepindex");
}

bool is_maccor(const Cells& names) {
  return has_heading(names, "rec") && has_heading(names, "es dpttime");
}

// Some of these cyclers' exports leave out the units. Maccor's time may be seconds or minutes.
const Unit* implied_unit(const Cells& names, Role role, std::string_view heading) {
  if (heading.find_first_of("([/") != std::string_view::npos) return nullptr;
  if (role == kTime) {
    const bool seconds = is_arbin(names) || key_of(heading) == "unixtime";
    return seconds ? find_unit(role, "s") : nullptr;
  }
  if (!is_arbin(names) && !is_maccor(names)) return nullptr;
  return find_unit(role, role == kCurrent ? "A" : role == kVoltage ? "V" : "C");
}

std::string label_of(const Cells& names, std::size_t index) {
  if (names[index].empty()) return fmt::format("column {}", index + 1);
  return fmt::format("column {} {}", index + 1, quote(names[index]));
}

// Best first, and from left to right among equals.
std::vector<Candidate> candidates_for(const Cells& names, Role role, const std::string& choice) {
  std::vector<Candidate> found;
  if (const auto index = position_in(choice)) {
    if (*index < names.size()) found.push_back({*index, Fit::kBest});
    return found;
  }
  const std::string wanted = key_of(choice);
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (choice.empty()) {
      if (const auto fit = fit_of(role, names[i])) found.push_back({i, *fit});
    } else if (names[i] == choice) {
      found.push_back({i, Fit::kBest});
    } else if (!wanted.empty() && key_of(names[i]) == wanted) {
      found.push_back({i, Fit::kPlain});
    }
  }
  std::ranges::stable_sort(found, {}, &Candidate::fit);
  return found;
}

class Chooser {
 public:
  explicit Chooser(const Header& header) : header_(header), full_names_(header.names) {
    for (std::size_t i = 0; i < full_names_.size(); ++i) {
      const std::string_view unit = cell_at(header.units, i);
      if (!key_of(unit).empty()) full_names_[i] += fmt::format(" ({})", unit);
    }
  }

  std::optional<Column> choose(Role role, const LogColumn& wanted) const {
    const bool required = role == kTime || role == kCurrent;
    if (!required && same_ignoring_case(wanted.name, "none")) return std::nullopt;
    const bool automatic = wanted.name.empty();
    auto found = candidates_for(header_.names, role, wanted.name);
    if (automatic && found.empty()) found = candidates_for(full_names_, role, "");
    if (automatic && role == kTime) drop_step_time(found);
    if (automatic && !required) {
      std::erase_if(found, [](const Candidate& c) { return c.fit == Fit::kDoubtful; });
    }
    if (found.empty()) {
      if (automatic && !required) return std::nullopt;
      throw InputError(missing_column(header_.names, role, wanted.name));
    }
    // Any one sensor's temperature will do, but the wrong time or current spoils the result.
    if ((required || !automatic) && found.size() > 1 && found[0].fit == found[1].fit) {
      throw InputError(
          fmt::format("both {0} and {1} could be the {2}: choose with --{2}-column {3}",
                      label_of(header_.names, found[0].index),
                      label_of(header_.names, found[1].index), name_of(role), found[0].index + 1));
    }
    // By name, so that T1 is chosen over T2 wherever they stand.
    const std::size_t index = std::ranges::min(found, {}, [&](const Candidate& c) {
                                return std::pair(c.fit, key_of(header_.names[c.index]));
                              }).index;
    Column column{role, index, label_of(header_.names, index)};
    column.candidates = required ? 1 : found.size();
    if (role == kDate || role == kState) return column;
    column.unit = unit_of(column, wanted.unit);
    if (column.unit == nullptr && role != kTime) throw InputError(missing_unit(column));
    return column;
  }

 private:
  void drop_step_time(std::vector<Candidate>& found) const {
    if (found.empty() || !is_neware(header_.names)) return;
    const std::size_t first = found[0].index;
    // Other loggers number their records too, but have no steps and give the time a unit.
    const bool has_steps = has_heading(header_.names, "step stepid stepindex steptype status");
    if (!has_steps && unit_in_heading(kTime, full_names_[first]) != nullptr) return;
    std::erase_if(found, [](const Candidate& c) { return c.fit == Fit::kPlain; });
    if (!found.empty()) return;
    throw InputError(fmt::format(
        "{} restarts at every step in a Neware export: export the total time or the date too, or "
        "insist with --time-column {}",
        label_of(header_.names, first), first + 1));
  }

  const Unit* unit_of(const Column& column, const std::string& wanted) const {
    const Role role = column.role;
    if (!wanted.empty()) {
      if (const Unit* unit = find_unit(role, wanted)) return unit;
      throw InputError(fmt::format("--{}-unit takes {}, not {}", name_of(role), list_units(role),
                                   quote(wanted)));
    }
    const std::string& heading = header_.names[column.index];
    const Unit* named = unit_in_heading(role, heading);
    const std::string_view below = cell_at(header_.units, column.index);
    if (key_of(below).empty()) return named ? named : implied_unit(header_.names, role, heading);
    const Unit* unit = find_unit(role, below);
    return named == nullptr || named == unit ? unit : nullptr;
  }

  const Header& header_;
  Cells full_names_;  // with the unit from the row below
};

}  // namespace

std::optional<std::size_t> position_in(const std::string& choice) {
  if (choice.empty() || choice.size() > 6 || !std::ranges::all_of(choice, is_digit)) return {};
  const std::size_t position = std::stoul(choice);
  return position > 0 ? std::optional(position - 1) : std::nullopt;
}

std::optional<std::size_t> find_column(const Cells& names, Role role, const std::string& choice) {
  const auto found = candidates_for(names, role, choice);
  return found.empty() ? std::nullopt : std::optional(found[0].index);
}

Columns choose_columns(const Header& header, const LogOptions& options) {
  const Chooser chooser(header);
  const Column time = chooser.choose(kTime, options.time).value();
  return {time,
          chooser.choose(kCurrent, options.current).value(),
          chooser.choose(kTemperature, options.temperature),
          chooser.choose(kVoltage, options.voltage),
          chooser.choose(kDate, {options.date_column}),
          chooser.choose(kState, {options.state_column}),
          fit_of(kTime, header.names[time.index]) == Fit::kBest,
          is_maccor(header.names)};
}

bool is_neware(const Cells& names) {
  return has_heading(names, "datapoint recordid recordindex recordnumber 数据序号 记录序号");
}

std::string missing_column(const Cells& names, Role role, const std::string& choice) {
  constexpr std::size_t kMostListed = 16;
  std::vector<std::string> listed;
  for (const std::string& name : names) {
    if (!name.empty() && listed.size() < kMostListed) listed.push_back(quote(name));
  }
  if (names.size() > kMostListed) listed.emplace_back("another");
  const std::string problem = choice.empty()
                                  ? fmt::format("no column is clearly the {}{}",
                                                role == kTime ? "test " : "", name_of(role))
                                  : fmt::format("there is no column {}", quote(choice));
  return fmt::format("{}: give --{}-column a position from 1 to {}{}{}", problem, name_of(role),
                     names.size(), listed.empty() ? "" : ", or ", list_choices(listed));
}

std::string missing_unit(const Column& column) {
  const std::string_view name = name_of(column.role);
  const bool required = column.role == kTime || column.role == kCurrent;
  return fmt::format("the unit of {} is not clear: give --{}-unit {}{}", column.label, name,
                     list_units(column.role),
                     required ? "" : fmt::format(", or --{}-column none", name));
}

}  // namespace bqemu::logs
