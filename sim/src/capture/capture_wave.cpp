#include "capture/capture_wave.hpp"

#include <fmt/format.h>

#include <cmath>

#include "bqemu/output_file.hpp"

namespace bqemu::capture {

CaptureWave::CaptureWave(const CheckOptions& options)
    : options_(options), recording_(options.wave) {
  if (!options.view.empty()) OutputFile{options.view};
}

CaptureWave::~CaptureWave() {
  if (options_.against != nullptr) options_.against->detach(*this);
}

void CaptureWave::start(const Level& first, monitor::Decoder& decoder) {
  wave::Timeline& timeline = recording_.timeline();
  start_ = first.time;
  dq_ = timeline.add({"bus", {"Bus", "dq", 1, {}}, first.high ? 1 : 0});
  if (first.chip_pulls) chip_pulls_ = timeline.add({"bus", {"Bus", "chip_pulls", 1, {}}});
  recording_.add_decode();
  decoder.on_annotation([this](const Annotation& annotation) { recording_.show(annotation); });

  Bench* bench = options_.against;
  if (bench == nullptr) return;
  const WireState& wire = bench->wire();
  differs_ = timeline.add({"bus", {"RTL", "differs", 1, {}}});
  recording_.add_probe({"bus", {"RTL", "rtl_dq", 1, [&wire] { return wire.high; }}});
  recording_.add_probe({"bus", {"RTL", "rtl_pulls", 1, [&wire] { return wire.chip_low; }}});
  recording_.add_chips(*bench, options_.chips);
  bench_shift_ = first.time - bench->now();
  bench->attach(*this);
}

void CaptureWave::show(const Level& level) {
  wave::Timeline& timeline = recording_.timeline();
  timeline.set(dq_, level.time, level.high ? 1 : 0);
  if (chip_pulls_) timeline.set(*chip_pulls_, level.time, level.chip_pulls.value_or(false) ? 1 : 0);
}

void CaptureWave::show_volts(Duration time, Voltage voltage) {
  constexpr double kVoltsResolution = 1e-3;  // finer than an oscilloscope's
  wave::Timeline& timeline = recording_.timeline();
  const std::int64_t value = std::llround(voltage.volts() / kVoltsResolution);
  if (!volts_) volts_ = timeline.add({"bus", {"Bus", "volts", 0, {}, {}, kVoltsResolution}, value});
  timeline.set(*volts_, time, value);
}

void CaptureWave::show_comparison(Duration time, bool differs) {
  recording_.timeline().set(differs_, time, differs ? 1 : 0);
}

void CaptureWave::finish(const CaptureCheck& check) {
  // The replay stops at its last sample, which may be in the middle of a pulse.
  if (options_.against != nullptr)
    options_.against->wait_for_line(true, std::chrono::milliseconds{1});
  if (const std::optional<Difference>& found = check.difference) {
    recording_.show_failure({found->time, found->time}, "difference",
                            fmt::format("{}: the capture has {}, the RTL {}", found->position,
                                        found->recorded, found->simulated));
  }
  recording_.close({.start = start_,
                    .end = check.summary.end,
                    .warnings = check.warnings,
                    .causes = check.causes,
                    .has_view = !options_.view.empty()});
  if (!options_.view.empty()) recording_.write_view(options_.view);
}

}  // namespace bqemu::capture
