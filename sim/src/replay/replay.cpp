#include "bqemu/replay.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "bqemu/error.hpp"
#include "bqemu/host.hpp"
#include "bqemu/output_file.hpp"
#include "replay/recorder.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;

constexpr std::int64_t kDefaultPolls = 150, kMostPollsPlotted = 2000, kCurrentBuckets = 860;
constexpr std::int64_t kProgressSteps = 200;

std::unique_ptr<Recorder> make_recorder(const ChipConfig& chip, const LogSource& source) {
  if (chip.type->has_counters()) return make_counter_recorder(source.rsense);
  if (chip.type == &bq2016_type()) return make_bq2016_recorder(source.rsense);
  throw InputError(fmt::format("replay does not know what to read from a {}", chip.type->name));
}

Duration choose_interval(Duration duration, const std::optional<Duration>& wanted) {
  if (wanted) {
    if (*wanted >= ReplayOptions::kShortestInterval && *wanted <= ReplayOptions::kLongestInterval) {
      return *wanted;
    }
    throw InputError(fmt::format("the interval {} is out of range: use {} to {}",
                                 to_string(*wanted), to_string(ReplayOptions::kShortestInterval),
                                 to_string(ReplayOptions::kLongestInterval)));
  }
  for (const Duration round : {1s, 2s, 5s, 10s, 30s, 60s, 120s, 300s, 600s}) {
    if (round * kDefaultPolls >= duration) return round;
  }
  return ReplayOptions::kLongestInterval;
}

// The lowest and highest current in each pixel of the plot, so that no spike is lost.
class CurrentEnvelope {
 public:
  explicit CurrentEnvelope(Duration duration) : bucket_(duration / kCurrentBuckets + 1ns) {}

  void add(const LogPiece& piece) {
    for (const Duration time : {piece.start, piece.end}) {
      const Point low{to_seconds(time), piece.lowest}, high{to_seconds(time), piece.highest};
      if (extremes_.empty() || time / bucket_ != last_bucket_) extremes_.push_back({low, high});
      last_bucket_ = time / bucket_;
      auto& [lowest, highest] = extremes_.back();
      if (low.value < lowest.value) lowest = low;
      if (high.value >= highest.value) highest = high;
    }
  }

  Panel panel() const {
    Series series{"", {}, 2};
    for (const auto& [lowest, highest] : extremes_) {
      const bool rising = lowest.seconds <= highest.seconds;
      series.points.insert(series.points.end(),
                           {rising ? lowest : highest, rising ? highest : lowest});
    }
    return {"Current (A; positive is charge)", {series}};
  }

 private:
  Duration bucket_;
  std::int64_t last_bucket_ = 0;
  std::vector<std::pair<Point, Point>> extremes_;
};

void write_row(OutputFile& csv, const Poll& poll, bool with_header) {
  std::string header = "time_s,current_a",
              row = fmt::format("{:.3f},{:.6g}", poll.seconds, poll.amperes);
  for (const auto& [name, value] : poll.registers) {
    header += "," + name;
    row += fmt::format(",{}", value);
  }
  for (const auto& [name, value] : poll.figures) {
    header += "," + name;
    row += fmt::format(",{:.4f}", value);
  }
  csv.write((with_header ? header + "\n" : "") + row + "\n");
}

}  // namespace

double Poll::value(std::string_view name) const {
  for (const auto& [known, number] : registers) {
    if (known == name) return static_cast<double>(number);
  }
  for (const auto& [known, number] : figures) {
    if (known == name) return number;
  }
  throw std::logic_error("a replay does not record " + std::string(name));
}

ReplayResult replay(Bench& bench, const ChipConfig& chip, const LogSource& source,
                    const LogSurvey& survey, const ReplayOptions& options) {
  const Duration interval = choose_interval(survey.duration, options.interval);
  std::optional<OutputFile> csv, plot;
  if (!options.csv.empty()) csv.emplace(options.csv);
  if (!options.plot.empty()) plot.emplace(options.plot);

  const std::unique_ptr<Host> host = make_host(chip.type->bus, bench);
  const std::unique_ptr<Driver> driver = chip.type->make_driver(*host);
  const std::unique_ptr<Recorder> recorder = make_recorder(chip, source);
  CurrentEnvelope current(survey.duration);
  const Duration start = bench.now();
  LogSource surveyed = source;
  surveyed.kept_samples = survey.kept_samples;
  Duration shown{};
  const LogPlayer player(bench, surveyed, [&](const LogPiece& piece) {
    if (plot) current.add(piece);
    if (!options.progress || piece.start - shown < survey.duration / kProgressSteps) return;
    shown = piece.start;
    options.progress(to_seconds(shown) / to_seconds(survey.duration));
  });

  const std::int64_t last = (survey.duration + interval - 1ns) / interval;
  const std::int64_t plot_stride = last / kMostPollsPlotted + 1;
  std::vector<Poll> plotted;
  DeferredErrors errors;
  const auto take_poll = [&](std::int64_t i) {
    const Duration time = std::min(i * interval, survey.duration);
    bench.wait_until(start + time + (i == last ? 2 * kGaugeTick : 0s));  // the last tick counts too
    Poll poll{to_seconds(time), player.amperes(), player.mah_in(), player.mah_out()};
    recorder->read(*driver, poll);
    poll.figures.insert(poll.figures.end(), {{"log_charge_mah", poll.log_mah_in},
                                             {"log_discharge_mah", poll.log_mah_out}});
    if (csv) errors.attempt([&] { write_row(*csv, poll, i == 0); });
    if (errors.any()) csv.reset();
    if (i % plot_stride == 0 || i == last) plotted.push_back(std::move(poll));
    if (options.progress && i == last) options.progress(1);
  };
  const auto write_plot = [&] {
    std::vector<Panel> panels = recorder->panels(plotted);
    panels.insert(panels.begin(), current.panel());
    plot->write(svg_plot(
        source.path.filename().string(),
        fmt::format("Simulated {} with a {:g} mOhm sense resistor, read over its bus every {}",
                    chip.type->name, source.rsense.ohms * 1e3, to_string(interval)),
        to_seconds(survey.duration), panels));
    plot->commit();
  };

  // What was read before an error is still written.
  errors.attempt([&] {
    for (std::int64_t i = 0; i <= last; ++i) take_poll(i);
  });
  if (csv && !plotted.empty()) errors.attempt([&] { csv->commit(); });
  if (plot && !plotted.empty()) errors.attempt(write_plot);
  errors.rethrow();
  return {survey.duration, plotted.back().registers, plotted.back().figures};
}

}  // namespace bqemu
