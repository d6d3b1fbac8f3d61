#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "bqemu/output_file.hpp"
#include "wave/wave_file.hpp"

namespace bqemu {
namespace {

namespace fs = std::filesystem;

// GTKWave's trace flags.
constexpr unsigned kHex = 0x2, kDecimal = 0x4, kBinary = 0x8, kRightJustified = 0x20,
                   kBlank = 0x200, kFileFilter = 0x2000, kClosed = 0x400000, kGroupBegin = 0x800000,
                   kGroupEnd = 0x1000000;

constexpr int kWindowWidth = 1500, kWindowHeight = 950, kNamesWidth = 250;

// At zoom z, GTKWave shows 2^-z time units in this many pixels.
constexpr double kFramePixels = 200;

constexpr std::size_t kMostMarkers = 26;  // A to Z

class ViewWriter {
 public:
  ViewWriter(const fs::path& path, const WaveFile& wave) : path_(path), file_(path), wave_(wave) {}

  void write_header(const fs::path& wave_path, const ViewFrame& frame) {
    const double span = static_cast<double>(frame.span.count());
    const double zoom = -std::log2(span * 1.08 * kFramePixels / (kWindowWidth - kNamesWidth - 30));
    std::string marker_times, marker_names;
    for (std::size_t i = 0; i < std::min(frame.markers.size(), kMostMarkers); ++i) {
      marker_times += fmt::format(" {}", frame.markers[i].time.count());
      std::string name = frame.markers[i].name;
      std::ranges::replace(name, '\n', ' ');
      marker_names += fmt::format("[markername] {}{}\n", static_cast<char>('A' + i), name);
    }
    file_.write(fmt::format(
        "[dumpfile] \"{}\"\n[timestart] {}\n[size] {} {}\n[pos] 0 0\n*{:.4f} {}{}\n{}"
        "[signals_width] {}\n[sst_expanded] 0\n",
        fs::absolute(wave_path).string(),
        std::max<std::int64_t>(0, frame.from.count() - std::llround(span / 25)), kWindowWidth,
        kWindowHeight, zoom, frame.cursor.count(), marker_times, marker_names, kNamesWidth));
  }

  void write_group(const std::string& title, const std::vector<Signal>& signals, std::size_t first,
                   std::size_t end, bool closed) {
    const unsigned flags = kBlank | (closed ? kClosed : 0);
    file_.write(fmt::format("@{:x}\n-{}\n", flags | kGroupBegin, title));
    for (std::size_t i = first; i < end; ++i) write_trace(signals[i], i);
    file_.write(fmt::format("@{:x}\n-{}\n", flags | kGroupEnd, title));
  }

  void commit() { file_.commit(); }

 private:
  void write_trace(const Signal& signal, std::size_t index) {
    const Probe& probe = signal.probe;
    const bool vector = probe.bits > 1 && !probe.words && !wave_.stores_reals();
    const bool filtered = probe.words && wave_.stores_reals();
    const unsigned radix = probe.bits == 1 ? kBinary : probe.hex ? kHex : kDecimal;
    file_.write(fmt::format("@{:x}\n", radix | kRightJustified | (filtered ? kFileFilter : 0)));
    if (filtered)
      file_.write(fmt::format("^{} {}\n", ++filters_, write_filter(signal, index).string()));
    file_.write(fmt::format("{}.{}{}\n", signal.scope, probe.name,
                            vector ? fmt::format("[{}:0]", probe.bits - 1) : ""));
  }

  fs::path write_filter(const Signal& signal, std::size_t index) const {
    const fs::path folder = fs::absolute(path_).concat(".filters");
    std::error_code reported_by_output_file;
    fs::create_directory(folder, reported_by_output_file);
    fs::path path = folder / fmt::format("{}.{}.txt", signal.scope, signal.probe.name);
    OutputFile filter(path);
    for (const auto& [value, words] : wave_.words_of(index)) {
      filter.write(fmt::format("{} {}\n", value, words));
    }
    filter.commit();
    return path;
  }

  fs::path path_;
  OutputFile file_;
  const WaveFile& wave_;
  int filters_ = 0;
};

}  // namespace

std::vector<Marker> markers_at(const std::vector<Warning>& warnings) {
  std::vector<Marker> markers;
  markers.reserve(warnings.size());
  for (const Warning& warning : warnings) markers.push_back({warning.time, warning.parameter});
  return markers;
}

void write_gtkwave_view(const fs::path& path, const fs::path& wave_path, const WaveFile& wave,
                        const std::vector<Signal>& signals, const ViewFrame& frame) {
  ViewWriter view(path, wave);
  view.write_header(wave_path, frame);
  int scopes = 0;  // the bus is the first; chips after the first start folded
  for (std::size_t first = 0, end = 0; first < signals.size(); first = end) {
    const Signal& head = signals[first];
    if (first == 0 || head.scope != signals[first - 1].scope) ++scopes;
    while (end < signals.size() && signals[end].scope == head.scope &&
           signals[end].probe.group == head.probe.group) {
      ++end;
    }
    const std::string title = scopes == 1 ? head.probe.group : head.scope + " " + head.probe.group;
    view.write_group(title, signals, first, end, scopes > 2);
  }
  view.commit();
}

}  // namespace bqemu
