#include "wave/views.hpp"

#include <algorithm>
#include <array>
#include <span>

#include "wave/save_file.hpp"

namespace bqemu::wave {
namespace {

using Tracks = std::vector<TrackId>;

constexpr Colour kHost = Colour::Yellow, kChip = Colour::Violet;

// In pixels. An analog trace's value can be read only beside its name.
constexpr int kNarrowNames = 170, kWideNames = 260;

struct RowStyle {
  std::string_view name;
  Colour colour = Colour::Green;
};

// The rows that are no chip's, from the top. Any others follow in their group.
constexpr auto kRowStyles = std::to_array<RowStyle>({
    {"statement"},
    {"failure", Colour::Red},
    {"volts"},
    {"dq"},
    {"host_pulls", kHost},
    {"host_drives_high", kHost},
    {"chip_pulls", kChip},
    {"should_listen"},
    {"host_listens", kHost},
    {"should_sample"},
    {"host_samples", kHost},
    {"bit"},
    {"byte"},
    {"field"},
    {"transfer"},
    {"differs", Colour::Red},
    {"rtl_dq"},
    {"rtl_pulls", kChip},
});

constexpr auto kCommonGroups = std::to_array<std::string_view>({"Script", "Bus", "RTL", "Trouble"});

// The groups of a chip that tell why a check failed when the bus is not to blame.
constexpr auto kStateGroups =
    std::to_array<std::string_view>({"Counters", "Capacity", "Flags", "Cell"});

// The overview's traces, from the top, as far as they change.
constexpr auto kAnalogNames = std::to_array<std::string_view>(
    {"current_a", "sense_mV", "voltage_v", "SB_mV", "soc_percent", "charge_mah", "discharge_mah",
     "kelvin", "NAC", "LMD", "DCR", "CCR", "SCR", "DTC", "CTC"});

bool is_among(std::string_view name, std::span<const std::string_view> names) {
  return std::ranges::count(names, name) > 0;
}

class Layout {
 public:
  Layout(const std::filesystem::path& path, const Timeline& timeline, const View& view,
         int names_width)
      : tracks_(timeline.tracks()),
        view_(view),
        file_(path, timeline, view.frame, view.markers, names_width) {}

  void write_detail() {
    std::vector<std::string> groups(kCommonGroups.begin(), kCommonGroups.end());
    add_groups_of("bus", groups);
    for (const std::string& group : groups) write_common_group(group, group == "Summary");
    // The addressed chip comes first, so that it is on the screen however many there are.
    for (const std::size_t chip : chips_in_order()) write_chip(chip);
    file_.commit();
  }

  void write_overview() {
    write_common_group("Script");
    const int used_rows = 7 + write_common_group("Summary");
    for (const std::size_t chip : chips_in_order()) {
      const std::string& scope = view_.chips[chip].scope;
      const Tracks analog = analog_tracks(scope);
      int rows_left = SaveFile::kRows - used_rows;
      auto traces_left = static_cast<int>(analog.size());
      file_.begin_group(view_.chips[chip].title, chip != view_.frame.chip);
      for (const TrackId id : analog) {
        const int rows = std::clamp((rows_left + traces_left - 1) / traces_left, 2, 8);
        rows_left -= rows;
        --traces_left;
        const std::string& group = tracks_[id].signal.probe.group;
        file_.add_analog_trace(
            id, group == "Cell" || group == "Battery" ? Colour::Green : Colour::Orange, rows);
      }
      file_.end_group();
    }
    file_.commit();
  }

 private:
  template <typename Predicate>
  Tracks select(Predicate is_wanted) const {
    Tracks found;
    for (TrackId id = 0; id < tracks_.size(); ++id) {
      if (tracks_[id].is_in_file() && is_wanted(tracks_[id].signal)) found.push_back(id);
    }
    return found;
  }

  bool any_changed(const Tracks& ids) const {
    return std::ranges::any_of(ids, [&](TrackId id) { return tracks_[id].changed; });
  }

  void add_groups_of(std::string_view scope, std::vector<std::string>& groups) const {
    for (const Track& track : tracks_) {
      const std::string& group = track.signal.probe.group;
      if (track.signal.scope == scope && std::ranges::count(groups, group) == 0)
        groups.push_back(group);
    }
  }

  std::vector<std::size_t> chips_in_order() const {
    std::vector<std::size_t> chips;
    for (std::size_t chip = 0; chip < view_.chips.size(); ++chip) {
      chips.insert(chip == view_.frame.chip ? chips.begin() : chips.end(), chip);
    }
    return chips;
  }

  const RowStyle* style_of(TrackId id) const {
    return std::ranges::find(kRowStyles, tracks_[id].signal.probe.name, &RowStyle::name);
  }

  // Returns how many rows it takes unfolded.
  int write_common_group(const std::string& group, bool is_folded = false) {
    Tracks rows = select([&](const Signal& signal) {
      return (signal.scope == "bus" || signal.scope == "script") && signal.probe.group == group;
    });
    if (rows.empty()) return 0;
    std::ranges::stable_sort(rows, {}, [&](TrackId id) { return style_of(id); });
    const bool is_trouble = group == "Trouble" || group == "Summary";
    const bool is_idle = group == "Bus" ? !view_.frame.shows_transfer : !any_changed(rows);
    file_.begin_group(group, is_folded || is_idle);
    for (const TrackId id : rows) {
      const RowStyle* style = style_of(id);
      const Colour colour = style != kRowStyles.end() ? style->colour
                            : is_trouble              ? Colour::Orange
                                                      : Colour::Green;
      if (tracks_[id].signal.probe.bits == 0) {
        file_.add_analog_trace(id, colour, 4);
      } else {
        file_.add_trace(id, colour);
      }
    }
    file_.end_group();
    return static_cast<int>(rows.size()) + 2;
  }

  void write_chip(std::size_t chip) {
    const std::string& scope = view_.chips[chip].scope;
    const auto changed_in = [&](auto is_wanted) { return any_changed(select(is_wanted)); };
    const bool has_failed =
        changed_in([](const Signal& signal) { return signal.probe.name == "failure"; });
    const bool has_trouble =
        changed_in([](const Signal& signal) { return signal.probe.group == "Trouble"; });
    const bool shows_state = !view_.frame.is_on_bus || (has_failed && !has_trouble);
    const std::string_view first = view_.frame.is_on_bus ? "Transfer" : "Pins";
    const auto unfolds = [&](const std::string& group) {
      return group == first || (shows_state && is_among(group, kStateGroups));
    };
    std::vector<std::string> groups;
    add_groups_of(scope, groups);
    std::ranges::stable_sort(groups, {}, [&](const std::string& group) {
      return std::pair(group != first, !unfolds(group));
    });

    file_.begin_group(view_.chips[chip].title, chip != view_.frame.chip);
    for (const std::string& group : groups) {
      file_.begin_group(group, !unfolds(group));
      for (const TrackId id : select([&](const Signal& signal) {
             return signal.scope == scope && signal.probe.group == group;
           })) {
        file_.add_trace(id, kChip);
      }
      file_.end_group();
    }
    file_.end_group();
  }

  // The chip's own measures of the load and the voltage are left out where the pack gives them.
  Tracks analog_tracks(const std::string& scope) const {
    Tracks found;
    bool has_current = false, has_voltage = false;
    for (const std::string_view name : kAnalogNames) {
      const Tracks named = select(
          [&](const Signal& signal) { return signal.scope == scope && signal.probe.name == name; });
      if (!any_changed(named) || (name == "sense_mV" && has_current) ||
          (name == "SB_mV" && has_voltage))
        continue;
      has_current = has_current || name == "current_a";
      has_voltage = has_voltage || name == "voltage_v";
      found.push_back(named.front());
    }
    return found;
  }

  const std::vector<Track>& tracks_;
  const View& view_;
  SaveFile file_;
};

}  // namespace

void write_detail_view(const std::filesystem::path& path, const Timeline& timeline,
                       const View& view) {
  Layout(path, timeline, view, kNarrowNames).write_detail();
}

void write_overview(const std::filesystem::path& path, const Timeline& timeline, const View& view) {
  Layout(path, timeline, view, kWideNames).write_overview();
}

}  // namespace bqemu::wave
