#include "bqemu/capture.hpp"
#include "capture/formats/formats.hpp"
#include "text/text.hpp"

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
