#include "capture/capture_wave.hpp"

#include <algorithm>
#include <utility>

#include "bqemu/output_file.hpp"
#include "monitor/decode/caption.hpp"

namespace bqemu::capture {
namespace {

using namespace std::chrono_literals;

// A warning dates from the start of what it measures, which may be a transfer ago.
constexpr Duration kOldestNews = 20ms;

Signal bus_signal(std::string group, std::string name, int bits, std::int64_t value) {
  return {"bus", {std::move(group), std::move(name), bits, {}}, value};
}

Signal text_signal(std::string name) {
  Signal signal = bus_signal("Capture", std::move(name), 32, monitor::caption_number("-"));
  signal.probe.words = [](std::int64_t) { return std::string("-"); };
  return signal;
}

}  // namespace

CaptureWave::CaptureWave(const CheckOptions& options) : options_(options) {
  check_wave_name(options.wave);
  if (!options.view.empty()) OutputFile{options.view};
}

void CaptureWave::start(const Level& first, monitor::Decoder& decoder) {
  const CheckOptions& options = options_;
  shift_ = std::max(-first.time, 0ns);
  last_decoded_ = first.time;
  decoder.on_annotation([this](const Annotation& label) { show(label); });
  dq_ = add(bus_signal("Capture", "dq", 1, first.high ? 1 : 0));
  if (first.chip_pulls)
    chip_pulls_ = add(bus_signal("Capture", "chip_pulls", 1, *first.chip_pulls ? 1 : 0));
  transfer_ = add(text_signal("transfer"));
  warning_ = add(text_signal("warning"));
  warnings_ = add(bus_signal("Capture", "warnings", 32, 0));
  Bench* bench = options.against;
  if (bench != nullptr) differs_ = add(bus_signal("RTL", "differs", 1, 0));

  first_of_bench_ = signals_.size();
  if (bench != nullptr) {
    const WireState& wire = bench->wire();
    add({"bus", {"RTL", "rtl_dq", 1, [&wire] { return wire.high; }}});
    add({"bus", {"RTL", "rtl_pulls", 1, [&wire] { return wire.chip_low; }}});
    std::ranges::move(chip_signals(*bench, options.chips), std::back_inserter(signals_));
    for (std::size_t i = first_of_bench_; i < signals_.size(); ++i) {
      signals_[i].value = signals_[i].probe.read();
    }
    bench_shift_ = first.time + shift_ - bench->now();
  }
  timeline_.emplace(options.wave, signals_, first.time + shift_);
  if (bench != nullptr) bench->attach(*this);
}

CaptureWave::~CaptureWave() {
  if (options_.against != nullptr) options_.against->detach(*this);
}

std::size_t CaptureWave::add(Signal signal) {
  signals_.push_back(std::move(signal));
  return signals_.size() - 1;
}

void CaptureWave::show(const Level& level) {
  timeline_->set(dq_, level.time + shift_, level.high ? 1 : 0);
  if (chip_pulls_)
    timeline_->set(*chip_pulls_, level.time + shift_, level.chip_pulls.value_or(false) ? 1 : 0);
}

void CaptureWave::show_text(std::size_t index, Duration time, const std::string& text) {
  timeline_->set(index, time + shift_, monitor::caption_number(text), text);
}

void CaptureWave::show(const Annotation& label) {
  if (label.warning != nullptr) {
    show_text(warning_, label.start, label.warning->parameter);
    uncounted_.insert(label.start + shift_);
  } else if (label.transfer != nullptr) {
    if (!first_transfer_) first_transfer_ = label.start;
    show_text(transfer_, label.start, label.transfer->text);
    decoded_until(label.start);
  }
}

void CaptureWave::show_comparison(Duration time, bool differs) {
  timeline_->set(*differs_, time + shift_, differs ? 1 : 0);
}

void CaptureWave::decoded_until(Duration time) {
  // The pulse before this one may still be waiting to be replayed.
  const Duration settled = std::exchange(last_decoded_, time) + shift_ - kOldestNews;
  for (; !uncounted_.empty() && *uncounted_.begin() <= settled;
       uncounted_.erase(uncounted_.begin())) {
    timeline_->set(warnings_, *uncounted_.begin(), ++warning_count_ & 0xFFFF'FFFF);
  }
  timeline_->write_until(settled);
}

void CaptureWave::wire_changed(Duration time, const WireState& /*wire*/) {
  clocked(time);
}

void CaptureWave::clocked(Duration time) {
  for (std::size_t i = first_of_bench_; i < signals_.size(); ++i) {
    const std::int64_t value = signals_[i].probe.read();
    if (value != std::exchange(signals_[i].value, value))
      timeline_->set(i, time + bench_shift_, value);
  }
}

void CaptureWave::finish(const CaptureCheck& check) {
  for (const Duration time : uncounted_)
    timeline_->set(warnings_, time, ++warning_count_ & 0xFFFF'FFFF);
  timeline_->close(check.summary.end + shift_);
  if (!options_.view.empty()) timeline_->write_view(options_.view, frame(check));
}

ViewFrame CaptureWave::frame(const CaptureCheck& check) const {
  std::vector<Marker> markers = markers_at(check.warnings);
  if (check.difference) markers.insert(markers.begin(), {check.difference->time, "difference"});
  for (Marker& marker : markers) marker.time += shift_;
  const Duration span = view_span(check.type->bus);
  const Duration first = first_transfer_.value_or(check.summary.start) + shift_;
  if (markers.empty()) return {first, span, first, {}};
  const Duration focus = markers.front().time;
  return {std::max(focus - span * 2 / 3, std::min(first, focus)), span, focus, markers};
}

}  // namespace bqemu::capture
