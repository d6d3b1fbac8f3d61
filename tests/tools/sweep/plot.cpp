#include <fmt/format.h>

#include <algorithm>

#include "sweep.hpp"

namespace bqemu::sweep {
namespace {

// In pixels. A panel is drawn with its top left corner at the origin.
constexpr double kWidth = 384, kHeight = 256;
constexpr double kLeft = 64, kTop = 72, kColumnPitch = 470, kRowPitch = 340;

constexpr const char* kWorking = R"(fill="#b9e0c4")";
constexpr const char* kFailing = R"(fill="#eeeeee" stroke="#999999")";
constexpr const char* kWindow = R"(fill="none" stroke="#1f4e9c" stroke-width="2")";

/// The first three profiles are the nominal host and the datasheet's corners.
constexpr std::size_t kFirstRealHost = 3;

std::string rectangle(double x, double y, double width, double height, const char* style) {
  return fmt::format("<rect x=\"{:.1f}\" y=\"{:.1f}\" width=\"{:.1f}\" height=\"{:.1f}\" {}/>\n", x,
                     y, width, height, style);
}

std::string text(double x, double y, const std::string& words, const char* style = "") {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}</text>\n", x, y, style, words);
}

std::string dot(double x, double y) {
  return fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"3\" fill=\"#b3261e\"/>\n", x, y);
}

double x_of(const Panel& panel, double value) {
  return kWidth * panel.x.share_of(value);
}

double y_of(const Panel& panel, double value) {
  return kHeight * (1 - panel.y.share_of(value));
}

std::string working_region(const Panel& panel) {
  constexpr double kCellWidth = kWidth / Panel::kColumns, kCellHeight = kHeight / Panel::kRows;
  std::string svg;
  for (int row = 0; row < Panel::kRows; ++row) {
    int run = 0;
    for (int column = 0; column <= Panel::kColumns; ++column) {
      if (column < Panel::kColumns && panel.working[row * Panel::kColumns + column]) {
        ++run;
      } else if (run > 0) {
        svg += rectangle((column - run) * kCellWidth, kHeight - (row + 1) * kCellHeight,
                         run * kCellWidth, kCellHeight, kWorking);
        run = 0;
      }
    }
  }
  return svg;
}

std::string datasheet_window(const Panel& panel) {
  const double left = x_of(panel, panel.x.window.least), top = y_of(panel, panel.y.window.most);
  return rectangle(left, top, x_of(panel, panel.x.window.most) - left,
                   y_of(panel, panel.y.window.least) - top, kWindow);
}

/// The hosts crowd together, so their names stand in a column, each with a line to its dot.
std::string real_hosts(const Panel& panel) {
  struct Mark {
    double x, y;
    std::string name;
  };
  const auto microseconds = [](Duration time) { return 1e6 * to_seconds(time); };
  std::vector<Mark> marks;
  for (const auto& [name, timing] : host_profiles(panel.type->bus).subspan(kFirstRealHost)) {
    marks.push_back({x_of(panel, microseconds(timing.*panel.x.time)),
                     y_of(panel, microseconds(timing.*panel.y.time)), std::string(name)});
  }
  std::ranges::stable_sort(marks, {}, &Mark::y);

  std::string svg;
  double label_y = 0;
  for (const Mark& mark : marks) {
    const double label_x = std::max(mark.x + 12, 0.48 * kWidth);
    label_y = std::max(label_y + 14, mark.y - 18);
    svg += fmt::format(
        "<path d=\"M{:.1f} {:.1f}L{:.1f} {:.1f}\" stroke=\"#b3261e\" stroke-width=\"0.5\"/>\n",
        mark.x, mark.y, label_x, label_y);
    svg += dot(mark.x, mark.y) + text(label_x + 3, label_y + 4, mark.name);
  }
  return svg;
}

std::string axes(const Panel& panel) {
  constexpr const char* kCentred = R"(text-anchor="middle")";
  std::string svg =
      text(0, -10, fmt::format("{} ({})", panel.title, panel.type->name), R"(font-weight="bold")");
  for (const double tick : panel.x.ticks) {
    svg += text(x_of(panel, tick), kHeight + 16, fmt::format("{}", tick), kCentred);
  }
  for (const double tick : panel.y.ticks) {
    svg += text(-6, y_of(panel, tick) + 4, fmt::format("{}", tick), R"(text-anchor="end")");
  }
  svg += text(kWidth / 2, kHeight + 34, panel.x.title + ", µs", kCentred);
  return svg + text(-kHeight / 2, -44, panel.y.title + ", µs",
                    R"svg(text-anchor="middle" transform="rotate(-90)")svg");
}

std::string legend() {
  return rectangle(kLeft, 14, 18, 14, kWorking) + text(kLeft + 24, 25, "works") +
         rectangle(kLeft + 90, 14, 18, 14, kFailing) + text(kLeft + 114, 25, "fails") +
         rectangle(kLeft + 170, 14, 18, 14, kWindow) + text(kLeft + 194, 25, "datasheet window") +
         dot(kLeft + 330, 21) + text(kLeft + 340, 25, "real host");
}

}  // namespace

std::string plot(const std::vector<Panel>& panels) {
  const double width = 2 * kColumnPitch + 10;
  const double height = std::ceil(static_cast<double>(panels.size()) / 2) * kRowPitch + 36;
  std::string svg = fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" viewBox=\"0 0 {0} "
      "{1}\" "
      "font-family=\"sans-serif\" font-size=\"12\">\n<title>Host timings that work</title>\n",
      width, height);
  svg += rectangle(0, 0, width, height, R"(fill="white")") + legend();
  for (int index = 0; index < std::ssize(panels); ++index) {
    const Panel& panel = panels[index];
    const int row = index / 2, column = index % 2;
    svg += fmt::format("<g transform=\"translate({} {})\">\n", kLeft + column * kColumnPitch,
                       kTop + row * kRowPitch);
    svg += rectangle(0, 0, kWidth, kHeight, kFailing) + working_region(panel) +
           datasheet_window(panel) + real_hosts(panel) + axes(panel) + "</g>\n";
  }
  return svg + "</svg>\n";
}

}  // namespace bqemu::sweep
