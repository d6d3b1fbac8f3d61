#include "bqemu/waveform.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "bqemu/monitor.hpp"
#include "wave/recording.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;

// Reads of the pin that follow each other this closely are a loop that listens for an edge.
constexpr Duration kLongestPoll = 3us;

// How wide a single read is drawn.
constexpr Duration kSampleWidth = 1us;

std::string shortened(std::string_view text, std::size_t most) {
  if (text.size() <= most) return std::string(text);
  while (most > 0 && (text[most] & 0xC0) == 0x80) --most;  // not within a UTF-8 letter
  return std::string(text.substr(0, most)) + "...";
}

}  // namespace

struct Waveform::Impl {
  struct Statement {
    Duration start{};
    std::size_t line = 0;
    std::string text;
    bool uses_bus = false;
  };

  Impl(Bench& of_bench, const std::filesystem::path& path) : bench(of_bench), recording(path) {}

  Bench& bench;
  wave::Recording recording;
  Duration start = bench.now();
  wave::TrackId host_listens = 0, host_samples = 0;
  std::optional<Duration> first_pulse, last_sample;
  Statement statement;

  // While it shows a monitor's decode.
  Monitor* monitor = nullptr;
  std::vector<ChipConfig> chips;

  void let_go() {
    if (monitor != nullptr) std::exchange(monitor, nullptr)->on_annotation(nullptr);
  }

  void close(Observer& observer, wave::Ending ending) {
    bench.detach(observer);
    ending.start = start;
    ending.end = bench.now();
    recording.sample(ending.end);
    if (monitor != nullptr) {
      ending.warnings = monitor->final_warnings();
      ending.causes = monitor->causes(chips, recording.has_failed());
      ending.pack_warnings = bench.pack_warnings();
    }
    let_go();
    recording.close(ending);
  }
};

Waveform::Waveform(Bench& bench, const std::filesystem::path& path,
                   const std::vector<ChipConfig>& chips, std::vector<Probe> bus_probes)
    : impl_(std::make_unique<Impl>(bench, path)) {
  wave::Recording& recording = impl_->recording;
  const WireState& wire = bench.wire();
  recording.add_probe({"bus", {"Bus", "dq", 1, [&wire] { return wire.high; }}});
  recording.add_probe(
      {"bus", {"Bus", "host_pulls", 1, [&wire] { return wire.host == HostDrive::Low; }}});
  recording.add_probe({"bus", {"Bus", "chip_pulls", 1, [&wire] { return wire.chip_low; }}});
  recording.add_probe(
      {"bus", {"Bus", "host_drives_high", 1, [&wire] { return wire.host == HostDrive::High; }}},
      wire.host != HostDrive::High);
  impl_->host_listens = recording.timeline().add({"bus", {"Bus", "host_listens", 1, {}}}, true);
  impl_->host_samples = recording.timeline().add({"bus", {"Bus", "host_samples", 1, {}}}, true);
  for (Probe& probe : bus_probes) recording.add_probe({"bus", std::move(probe)});
  recording.add_chips(bench, chips);
  impl_->chips = chips;
  bench.attach(*this);
}

Waveform::~Waveform() {
  impl_->let_go();
  impl_->bench.detach(*this);
}

void Waveform::show(Monitor& monitor) {
  impl_->monitor = &monitor;
  impl_->recording.add_decode();
  monitor.on_annotation(
      [this](const Annotation& annotation) { impl_->recording.show(annotation); });
}

void Waveform::close() {
  impl_->close(*this, {});
}

void Waveform::close_with_view(const std::filesystem::path& path, Duration focus) {
  impl_->close(*this, {.has_view = true, .focus = focus});
  write_view(path, focus);
}

void Waveform::write_view(const std::filesystem::path& path, Duration focus,
                          const std::vector<Marker>& markers) const {
  if (!impl_->recording.has_decode()) focus = std::max(focus, impl_->first_pulse.value_or(0s));
  impl_->recording.write_view(path, focus, markers);
}

void Waveform::wire_changed(Duration time, const WireState& /*wire*/) {
  if (!impl_->first_pulse) impl_->first_pulse = time;
  impl_->statement.uses_bus = true;
  impl_->recording.sample(time);
}

void Waveform::clocked(Duration time) {
  impl_->recording.sample(time);
}

void Waveform::sampled(Duration time, bool /*high*/) {
  wave::Timeline& timeline = impl_->recording.timeline();
  const std::optional<Duration> last = std::exchange(impl_->last_sample, time);
  impl_->statement.uses_bus = true;
  if (last && time - *last <= kLongestPoll) return timeline.pulse(impl_->host_listens, *last, time);
  timeline.pulse(impl_->host_samples, time, time + kSampleWidth);
}

void Waveform::watched(const EdgeWait& wait) {
  impl_->statement.uses_bus = true;
  if (wait.from == wait.to) return;
  impl_->recording.timeline().pulse(impl_->host_listens, wait.from, wait.to);
  impl_->last_sample = wait.to;  // a read right after it is still part of the loop
}

void Waveform::statement_began(Duration time, const Location& where, std::string_view text) {
  impl_->statement = {time, where.line, shortened(text, 200)};
}

void Waveform::statement_failed(Duration time, std::string_view expected, std::string_view actual) {
  const auto& [start, line, text, uses_bus] = impl_->statement;
  wave::Recording& recording = impl_->recording;
  recording.show_failure({start, time, uses_bus, recording.chip_in_view()},
                         fmt::format("line {}", line),
                         fmt::format("line {}: {}: expected {}, got {}", line, shortened(text, 48),
                                     shortened(expected, 400), shortened(actual, 400)));
}

void Waveform::statement_ended(Duration time) {
  const Impl::Statement& statement = impl_->statement;
  // No clock has shown what it changed.
  if (time == statement.start) impl_->recording.sample(time);
  impl_->recording.show_statement(
      {statement.start, time, fmt::format("line {}: {}", statement.line, statement.text)});
}

}  // namespace bqemu
