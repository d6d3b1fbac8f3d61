#include "bqemu/capture.hpp"
#include "capture/formats/formats.hpp"
#include "text/text.hpp"

namespace bqemu {
namespace {

std::string read_any(const CaptureSource& source, LineReader& lines,
                     capture::ChannelPicker& picker) {
  if (lower(source.path.extension().string()) == ".sr") return read_session(source.path, picker);
  if (capture::is_fst(source.path)) return read_fst(source.path, picker);
  std::optional<std::string_view> line = lines.next();
  // sigrok-cli prints META lines among its output.
  while (line && (trim(*line).empty() || line->starts_with("META "))) line = lines.next();
  if (!line) throw InputError("the capture is empty");
  return trim(*line).starts_with('$') ? read_vcd(*line, lines, picker)
                                      : read_csv(*line, lines, picker, source.sample_hz);
}

}  // namespace

CaptureSummary capture::read_levels(const CaptureSource& source, const LevelReport& report) {
  ChannelPicker picker(source, report);
  LineReader lines(source.path);
  try {
    const std::string format = read_any(source, lines, picker);
    CaptureSummary summary = picker.finish();
    summary.format = format;
    return summary;
  } catch (const InputError& error) {
    if (!error.where().file.empty()) throw;
    throw InputError(lines.where(), error.cause());
  }
}

CaptureSummary read_capture(const CaptureSource& source,
                            const std::function<void(const Level&)>& report) {
  return capture::read_levels(source, [&](const Level& level, Duration /*sample_period*/) {
    if (report) report(level);
  });
}

}  // namespace bqemu
