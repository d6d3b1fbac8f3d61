#include <array>

#include "bqemu/capture.hpp"
#include "capture/formats.hpp"
#include "support/text.hpp"

namespace bqemu {
namespace {

CaptureSummary read_text(const std::filesystem::path& path, const CaptureSource& source,
                         const std::function<void(const Level&)>& report) {
  LineReader lines(path);
  capture::ChannelPicker picker(source.channel, report);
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
  constexpr std::array<TimeUnit, 8> kUnits{{{"s", "seconds", 1e9L},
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

CaptureSummary read_capture(const CaptureSource& source,
                            const std::function<void(const Level&)>& report) {
  if (lower(source.path.extension().string()) != ".sr") {
    return read_text(source.path, source, report);
  }
  CaptureSummary summary;
  capture::convert_session(source.path, [&](const std::filesystem::path& vcd) {
    summary = read_text(vcd, source, report);
  });
  summary.format = "sigrok session";
  return summary;
}

}  // namespace bqemu
