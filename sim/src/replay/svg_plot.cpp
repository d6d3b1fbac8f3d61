#include "replay/svg_plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "bqemu/xml.hpp"

namespace bqemu {
namespace {

constexpr double kWidth = 960, kLeft = 70, kRight = 930;
constexpr double kHeader = 62, kPanelTitle = 30, kPanelHeight = 170, kPanelGap = 18, kFooter = 34;

// Okabe and Ito's palette, which most colour-blind readers can tell apart.
constexpr std::array<const char*, 8> kColours{"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                              "#E69F00", "#56B4E9", "#666666", "#000000"};

// 1, 2 or 5 times a power of ten.
double round_step(double at_least) {
  const double power = std::pow(10, std::floor(std::log10(at_least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= at_least) return factor * power;
  }
  return 10 * power;
}

struct Axis {
  double low, high, step;
  double low_pixel, high_pixel;

  double pixel(double value) const {
    return std::lerp(low_pixel, high_pixel, (value - low) / (high - low));
  }

  std::vector<double> ticks() const {
    std::vector<double> values;
    for (auto i = std::llround(std::ceil(low / step - 1e-9));
         static_cast<double>(i) * step <= high + step * 1e-9; ++i) {
      values.push_back(static_cast<double>(i) * step);
    }
    return values;
  }
};

Axis value_axis(const Panel& panel, double top) {
  double low = 0, high = 0;
  for (const Series& series : panel.series) {
    for (const Point& point : series.points) {
      low = std::min(low, point.value);
      high = std::max(high, point.value);
    }
  }
  if (high - low < 1e-9) high = low + 1;
  const double step = round_step((high - low) / 5);
  return {std::floor(low / step) * step, std::ceil(high / step) * step, step, top + kPanelHeight,
          top};
}

std::string text(double x, double y, std::string_view attributes, const std::string& words) {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}</text>\n", x, y, attributes,
                     escape_xml(words));
}

std::string line(double x1, double y1, double x2, double y2, std::string_view style) {
  return fmt::format("<path d=\"M{:.1f} {:.1f}L{:.1f} {:.1f}\" {}/>\n", x1, y1, x2, y2, style);
}

std::string stroke(const Series& series) {
  return fmt::format(
      R"(fill="none" stroke="{}" stroke-linejoin="round" {})",
      kColours.at(static_cast<std::size_t>(series.colour) % kColours.size()),
      series.dashed ? R"(stroke-width="3" stroke-dasharray="3 6")" : R"(stroke-width="1.4")");
}

std::string legend(const Panel& panel, double baseline) {
  std::string svg;
  double x = kRight;
  for (auto series = panel.series.rbegin(); series != panel.series.rend(); ++series) {
    if (series->name.empty()) continue;
    x -= 7.2 * static_cast<double>(series->name.size());
    svg += text(x, baseline, "", series->name);
    svg += line(x - 26, baseline - 4, x - 5, baseline - 4, stroke(*series));
    x -= 40;
  }
  return svg;
}

// A bar lasts from a point that is set to the next one that is not.
std::string draw_lanes(const Panel& panel, double top, const Axis& time, double seconds_per_unit) {
  const double pitch = kPanelHeight / static_cast<double>(panel.series.size());
  const auto x = [&](const Point& point) { return time.pixel(point.seconds / seconds_per_unit); };
  const auto is_set = [](const Point& point) { return point.value != 0; };
  std::string svg = text(kLeft, top - 9, R"(font-weight="bold")", panel.title);
  double y = top + pitch / 2;
  for (const Series& flag : panel.series) {
    svg += text(kLeft - 8, y + 4, R"(text-anchor="end")", flag.name) +
           line(kLeft, y, kRight, y, R"(stroke="#e4e4e4")");
    const auto end = flag.points.end();
    for (auto from = std::find_if(flag.points.begin(), end, is_set); from != end;) {
      const auto to = std::find_if_not(from, end, is_set);
      svg += line(x(*from), y, std::max(x(to == end ? flag.points.back() : *to), x(*from) + 1), y,
                  fmt::format(R"(stroke="{}" stroke-width="{:.1f}")", kColours[0], pitch * 0.6));
      from = std::find_if(to, end, is_set);
    }
    y += pitch;
  }
  return svg;
}

std::string draw(const Panel& panel, double top, const Axis& time, double seconds_per_unit) {
  const Axis values = value_axis(panel, top);
  std::string svg =
      text(kLeft, top - 9, R"(font-weight="bold")", panel.title) + legend(panel, top - 9);
  for (const double tick : time.ticks()) {
    svg += line(time.pixel(tick), top, time.pixel(tick), top + kPanelHeight, R"(stroke="#e4e4e4")");
  }
  for (const double tick : values.ticks()) {
    const double y = values.pixel(tick);
    svg += line(kLeft, y, kRight, y, tick == 0 ? R"(stroke="#999")" : R"(stroke="#e4e4e4")");
    svg += text(kLeft - 8, y + 4, R"(text-anchor="end")", fmt::format("{:g}", tick));
  }
  for (const Series& series : panel.series) {
    svg += "<polyline points=\"";
    for (const auto& [seconds, value] : series.points) {
      svg +=
          fmt::format("{:.1f},{:.1f} ", time.pixel(std::min(seconds / seconds_per_unit, time.high)),
                      values.pixel(value));
    }
    svg += "\" " + stroke(series) + "/>\n";
  }
  return svg;
}

}  // namespace

std::string svg_plot(const std::string& title, const std::string& subtitle, double seconds,
                     const std::vector<Panel>& panels) {
  const auto [unit, seconds_per_unit] = seconds > 10 * 86400 ? std::pair{"days", 86400.0}
                                        : seconds > 3 * 3600 ? std::pair{"hours", 3600.0}
                                        : seconds > 20 * 60  ? std::pair{"minutes", 60.0}
                                                             : std::pair{"seconds", 1.0};
  const double span = std::max(seconds / seconds_per_unit, 1e-3);
  const Axis time{0, span, round_step(span / 12), kLeft, kRight};

  std::string body = text(kLeft, 28, R"(font-size="17" font-weight="bold")", title) +
                     text(kLeft, 48, R"(fill="#555")", subtitle);
  double y = kHeader;
  for (const Panel& panel : panels) {
    body += (panel.lanes ? draw_lanes : draw)(panel, y + kPanelTitle, time, seconds_per_unit);
    y += kPanelTitle + kPanelHeight + kPanelGap;
  }
  const std::string_view centred = R"(text-anchor="middle")";
  for (const double tick : time.ticks())
    body += text(time.pixel(tick), y, centred, fmt::format("{:g}", tick));
  body += text((kLeft + kRight) / 2, y + 20, centred, fmt::format("Time ({})", unit));

  return fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" viewBox=\"0 0 {0} "
      "{1}\" "
      "font-family=\"sans-serif\" font-size=\"12\" fill=\"#222\">\n"
      "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{2}</svg>\n",
      kWidth, y + kFooter, body);
}

}  // namespace bqemu
