#include "wave/save_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace bqemu::wave {
namespace {

namespace fs = std::filesystem;

// GTKWave's trace flags.
constexpr unsigned kHex = 0x2, kDecimal = 0x4, kBinary = 0x8, kRightJustified = 0x20,
                   kBlank = 0x200;
constexpr unsigned kFileFilter = 0x2000, kAnalogSteps = 0x8000, kAnalogStretch = 0x20000,
                   kFixedScale = 0x80000;
constexpr unsigned kHidden = 0x1000, kClosed = 0x400000, kGroupBegin = 0x800000,
                   kGroupEnd = 0x1000000;

constexpr int kWindowWidth = 1600, kWindowHeight = 950, kBordersWidth = 70;

// At zoom z, GTKWave shows 2^-z time units in this many pixels.
constexpr double kFramePixels = 200;

constexpr std::size_t kMostMarkers = 26;  // A to Z

}  // namespace

SaveFile::SaveFile(const fs::path& path, const Timeline& timeline, const Frame& frame,
                   const std::vector<Marker>& markers, int names_width)
    : path_(path), file_(path), timeline_(timeline) {
  const auto in_file = [&](Duration time) { return (time + timeline.shift()).count(); };
  const auto span = static_cast<double>((frame.to - frame.from).count());
  const double zoom =
      -std::log2(span * kFramePixels / (kWindowWidth - names_width - kBordersWidth));
  std::string marker_times, marker_names;
  for (std::size_t i = 0; i < std::min(markers.size(), kMostMarkers); ++i) {
    marker_times += fmt::format(" {}", in_file(markers[i].time));
    std::string name = markers[i].name;
    std::ranges::replace(name, '\n', ' ');
    marker_names += fmt::format("[markername] {}{}\n", static_cast<char>('A' + i), name);
  }
  file_.write(fmt::format(
      "[dumpfile] \"{}\"\n[timestart] {}\n[size] {} {}\n[pos] 0 0\n*{:.4f} {}{}\n{}"
      "[signals_width] {}\n[sst_expanded] 0\n",
      fs::absolute(timeline.path()).string(), in_file(frame.from), kWindowWidth, kWindowHeight,
      zoom, in_file(frame.cursor), marker_times, marker_names, names_width));
}

void SaveFile::begin_group(const std::string& title, bool is_folded) {
  const unsigned flags = kBlank | (is_folded ? kClosed : 0);
  file_.write(fmt::format("@{:x}\n-{}\n", flags | kGroupBegin, title));
  groups_.emplace_back(title, flags);
}

void SaveFile::end_group() {
  const auto& [title, flags] = groups_.back();
  file_.write(fmt::format("@{:x}\n-{}\n",
                          flags | kGroupEnd | ((flags & kClosed) != 0 ? kHidden : 0), title));
  groups_.pop_back();
}

void SaveFile::add_trace(TrackId id, Colour colour) {
  const Signal& signal = timeline_.tracks()[id].signal;
  const Probe& probe = signal.probe;
  const bool filtered = probe.words && timeline_.stores_reals();
  const unsigned radix = probe.bits == 1 ? kBinary : probe.hex ? kHex : kDecimal;
  file_.write(fmt::format("@{:x}\n", radix | kRightJustified | (filtered ? kFileFilter : 0)));
  if (filtered) file_.write(fmt::format("^{} {}\n", ++filters_, write_filter(id).string()));
  file_.write(fmt::format("[color] {}\n{}\n", static_cast<int>(colour), name_of(signal)));
}

void SaveFile::add_analog_trace(TrackId id, Colour colour, int rows) {
  const Track& track = timeline_.tracks()[id];
  const Probe& probe = track.signal.probe;
  const auto number = [&](std::int64_t value) {
    const double real = static_cast<double>(value) * probe.scale;
    return std::abs(real) < 100 ? fmt::format("{:.3g}", real) : fmt::format("{:.0f}", real);
  };
  file_.write(fmt::format("@{:x}\n[color] {}\n{}\n",
                          kDecimal | kRightJustified | kAnalogSteps | kFixedScale,
                          static_cast<int>(colour), name_of(track.signal)));
  file_.write(fmt::format("@{:x}\n", kAnalogStretch));
  for (int row = 1; row < rows; ++row) {
    file_.write(row == 1 ? fmt::format("-from {} to {}\n", number(track.least), number(track.most))
                         : "-\n");
  }
}

std::string SaveFile::name_of(const Signal& signal) const {
  const Probe& probe = signal.probe;
  const bool is_vector = probe.bits > 1 && !probe.words && !timeline_.stores_reals();
  return fmt::format("{}.{}{}", signal.scope, probe.name,
                     is_vector ? fmt::format("[{}:0]", probe.bits - 1) : "");
}

fs::path SaveFile::write_filter(TrackId id) const {
  const Signal& signal = timeline_.tracks()[id].signal;
  const fs::path folder = fs::absolute(path_).concat(".filters");
  std::error_code reported_by_output_file;
  fs::create_directory(folder, reported_by_output_file);
  fs::path path = folder / fmt::format("{}.{}.txt", signal.scope, signal.probe.name);
  OutputFile filter(path);
  for (const auto& [value, words] : timeline_.words_of(id)) {
    // A filter cannot give a blank.
    filter.write(fmt::format("{} {}\n", value, words == kGapText ? "-" : words));
  }
  filter.commit();
  return path;
}

}  // namespace bqemu::wave
