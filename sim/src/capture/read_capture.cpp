#include <array>

#include "bqemu/capture.hpp"
#include "capture/formats.hpp"
#include "log/cells.hpp"
#include "support/text.hpp"

namespace bqemu {
namespace {

CaptureSummary read_text(const CaptureSource& source, capture::ChannelPicker& picker) {
  LineReader lines(source.path);
  try {
    std::optional<std::string_view> line = lines.next();
    // sigrok-cli prints META lines among its output.
    while (line && (trim(*line).empty() || line->starts_with("META "))) line = lines.next();
    if (!line) throw InputError("the capture is empty");
    const std::string format = trim(*line).starts_with('$')
                                   ? capture::read_vcd(*line, lines, picker)
                                   : capture::read_csv(*line, lines, picker, source.sample_hz);
    CaptureSummary summary = picker.finish();
    summary.format = format;
    return summary;
  } catch (const InputError& error) {
    if (!error.where().file.empty()) throw;
    throw InputError(lines.where(), error.cause());
  }
}

}  // namespace

std::optional<long double> capture::nanoseconds_in(std::string_view unit) {
  struct TimeUnit {
    std::string_view symbol, word;
    long double nanoseconds;
  };
  constexpr std::array<TimeUnit, 9> kUnits{{{"s", "seconds", 1e9L},
                                            {"s", "second", 1e9L},
                                            {"ms", "milliseconds", 1e6L},
                                            {"us", "microseconds", 1e3L},
                                            {"\u00B5s", "usec", 1e3L},
                                            {"\u03BCs", "usec", 1e3L},
                                            {"ns", "nanoseconds", 1},
                                            {"ps", "picoseconds", 1e-3L},
                                            {"fs", "femtoseconds", 1e-6L}}};
  for (const auto& [symbol, word, nanoseconds] : kUnits) {
    if (same_ignoring_case(unit, symbol) || same_ignoring_case(unit, word)) return nanoseconds;
  }
  return std::nullopt;
}

std::optional<double> capture::volts_in(std::string_view unit) {
  const std::string word = lower(unit);
  if (logs::is_listed(word, "v volt volts")) return 1;
  if (logs::is_listed(word, "mv millivolts")) return 1e-3;
  if (logs::is_listed(word, "uv \u00B5v \u03BCv")) return 1e-6;
  return std::nullopt;
}

CaptureSummary capture::read_levels(const CaptureSource& source, const LevelReport& report) {
  ChannelPicker picker(source.channel, report);
  const bool session = lower(source.path.extension().string()) == ".sr";
  return session ? read_session(source.path, picker) : read_text(source, picker);
}

CaptureSummary read_capture(const CaptureSource& source,
                            const std::function<void(const Level&)>& report) {
  return capture::read_levels(source, [&](const Level& level, Duration /*sample_period*/) {
    if (report) report(level);
  });
}

}  // namespace bqemu
