// Finds the host timings that the chips work with, and plots them. See docs/internals/model.md.

#include <fmt/format.h>

#include <algorithm>
#include <exception>

#include "bqemu/output_file.hpp"
#include "sweep.hpp"

namespace bqemu::sweep {
namespace {

std::vector<Panel> empty_panels() {
  return {
      {"HDQ bits",
       &bq2019_type(),
       {"low time of a 1",
        &HostTiming::one,
        {0, 120},
        {32, 50},
        false,
        {0, 20, 40, 60, 80, 100, 120}},
       {"low time of a 0",
        &HostTiming::zero,
        {40, 200},
        {100, 145},
        false,
        {40, 80, 120, 160, 200}}},
      {"HDQ break",
       &bq2019_type(),
       {"break", &HostTiming::reset, {100, 1600}, {190, 1600}, true, {100, 200, 400, 800, 1600}},
       {"recovery", &HostTiming::recovery, {1, 1000}, {40, 1000}, true, {1, 10, 100, 1000}}},
      {"SDQ bits",
       &bq2023_type(),
       {"low time of a 1 and of a read slot",
        &HostTiming::one,
        {0, 36},
        {1, 15},
        false,
        {0, 10, 20, 30}},
       {"low time of a 0",
        &HostTiming::zero,
        {15, 600},
        {60, 120},
        true,
        {15, 30, 60, 120, 240, 480}}},
      {"SDQ reset",
       &bq2023_type(),
       {"reset", &HostTiming::reset, {300, 1100}, {480, 960}, false, {300, 500, 700, 900, 1100}},
       {"recovery", &HostTiming::recovery, {50, 850}, {300, 850}, false, {50, 250, 450, 650, 850}}},
  };
}

/// The bq2016's table allows shorter lows. Its 5 ns for a 1 is below the RTL's glitch filter.
std::vector<Panel> bq2016_windows(const std::vector<Panel>& panels) {
  std::vector<Panel> windows{panels[0], panels[1]};
  for (Panel& window : windows) window.type = &bq2016_type();
  windows[0].x.window.least = 1;
  windows[0].y.window.least = 90;
  return windows;
}

class Sweep {
 public:
  void fill(Panel& panel) {
    for (int row = 0; row < Panel::kRows; ++row) {
      for (int column = 0; column < Panel::kColumns; ++column) {
        panel.working.push_back(try_point(panel, panel.x.value_at((column + 0.5) / Panel::kColumns),
                                          panel.y.value_at((row + 0.5) / Panel::kRows)));
      }
    }
    if (std::ranges::count(panel.working, false) == 0) {
      fail(panel.title + ": every timing works, so the trial cannot tell");
    }
  }

  /// The cells miss the window's edges and corners.
  void cover_window(const Panel& panel) {
    const auto along = [](const Axis& axis, double share) {
      return std::lerp(axis.window.least, axis.window.most, share);
    };
    for (const double up : {0.0, 0.25, 0.5, 0.75, 1.0}) {
      for (const double across : {0.0, 0.25, 0.5, 0.75, 1.0}) {
        try_point(panel, along(panel.x, across), along(panel.y, up));
      }
    }
  }

  void try_profiles(const ChipType& type) {
    for (const auto& [name, timing] : host_profiles(type.bus)) {
      ++trials_;
      ++required_;
      if (!works(type, timing)) fail(fmt::format("{} with the host '{}'", type.name, name));
    }
  }

  bool report() const {
    fmt::print(
        "{} timings tried, {} of them a host profile or in a datasheet window; {} failures\n",
        trials_, required_, failures_);
    return failures_ == 0;
  }

 private:
  /// The other times are the nominal host's.
  bool try_point(const Panel& panel, double x, double y) {
    HostTiming timing = host_timing(panel.type->bus);
    timing.*panel.x.time = Duration{std::llround(1000 * x)};
    timing.*panel.y.time = Duration{std::llround(1000 * y)};
    const auto inside = [](Range range, double value) {
      return value >= range.least && value <= range.most;
    };
    const bool required = inside(panel.x.window, x) && inside(panel.y.window, y);
    const bool worked = works(*panel.type, timing);
    ++trials_;
    required_ += required;
    if (required && !worked) {
      fail(fmt::format("{} with {} {:.1f} us and {} {:.1f} us", panel.type->name, panel.x.title, x,
                       panel.y.title, y));
    }
    return worked;
  }

  void fail(const std::string& what) {
    ++failures_;
    fmt::print("FAIL {}\n", what);
  }

  int trials_ = 0, required_ = 0, failures_ = 0;
};

bool run(const char* svg_path) {
  OutputFile svg(svg_path);
  Sweep sweep;
  std::vector<Panel> panels = empty_panels();
  for (const Panel& window : bq2016_windows(panels)) sweep.cover_window(window);
  for (Panel& panel : panels) {
    sweep.cover_window(panel);
    sweep.fill(panel);
  }
  for (const auto* type : {&bq2019_type(), &bq2016_type(), &bq2023_type()})
    sweep.try_profiles(*type);
  svg.write(plot(panels));
  svg.commit();
  return sweep.report();
}

}  // namespace
}  // namespace bqemu::sweep

int main(int argc, char** argv) {
  if (argc != 2) {
    std::fputs("usage: timing_sweep PLOT.svg\n", stderr);
    return 2;
  }
  try {
    return bqemu::sweep::run(argv[1]) ? 0 : 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "timing_sweep: %s\n", error.what());
    return 2;
  }
}
