#include "bqemu/waveform.hpp"

#include <algorithm>

#include "bqemu/output_file.hpp"
#include "wave/wave_file.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;

std::vector<Probe> wire_probes(const Bench& bench) {
  const WireState& wire = bench.wire();
  return {{"Bus", "dq", 1, [&wire] { return wire.high; }},
          {"Bus", "host_pulls", 1, [&wire] { return wire.host == HostDrive::Low; }},
          {"Bus", "chip_pulls", 1, [&wire] { return wire.chip_low; }}};
}

}  // namespace

struct Waveform::Impl {
  Bench& bench;
  std::filesystem::path path;
  Duration view_span;
  std::vector<Signal> signals;
  std::unique_ptr<WaveFile> file;
  Duration written_until{0};
  std::optional<Duration> first_pulse;
  DeferredErrors errors;

  void add(const std::string& scope, std::vector<Probe> probes) {
    for (Probe& probe : probes) signals.push_back({scope, std::move(probe)});
  }

  void advance(Duration time) {
    if (time > written_until) file->advance(written_until = time);
  }

  // An exception from here would cut a host's pulse or delay short, so it waits for close().
  void sample(Duration time) {
    if (!errors.any()) errors.attempt([&] { record_changes(time); });
  }

  void record_changes(Duration time) {
    for (std::size_t i = 0; i < signals.size(); ++i) {
      const std::int64_t value = signals[i].probe.read();
      if (value == signals[i].value) continue;
      signals[i].value = value;
      advance(time);
      file->record(i);
    }
  }
};

Waveform::Waveform(Bench& bench, const std::filesystem::path& path,
                   const std::vector<ChipConfig>& chips, std::vector<Probe> bus_probes)
    : impl_(new Impl{bench, path, view_span(chips.at(0).type->bus)}) {
  impl_->add("bus", wire_probes(bench));
  impl_->add("bus", std::move(bus_probes));
  std::ranges::move(chip_signals(bench, chips), std::back_inserter(impl_->signals));

  impl_->file = open_wave(path, impl_->signals);
  impl_->file->advance(impl_->written_until = bench.now());
  for (std::size_t i = 0; i < impl_->signals.size(); ++i) {
    impl_->signals[i].value = impl_->signals[i].probe.read();
    impl_->file->record(i);
  }
  bench.attach(*this);
}

Waveform::~Waveform() {
  impl_->bench.detach(*this);
}

void Waveform::close() {
  impl_->bench.detach(*this);
  impl_->sample(impl_->bench.now());
  impl_->errors.rethrow();
  impl_->advance(impl_->bench.now());
  impl_->file->close();
}

void Waveform::write_view(const std::filesystem::path& path, Duration focus,
                          const std::vector<Marker>& markers) const {
  const Duration from = std::max(focus, impl_->first_pulse.value_or(0s));
  write_gtkwave_view(path, impl_->path, *impl_->file, impl_->signals,
                     {from, impl_->view_span, from, markers});
}

void Waveform::wire_changed(Duration time, const WireState& /*wire*/) {
  if (!impl_->first_pulse) impl_->first_pulse = time;
  impl_->sample(time);
}

void Waveform::clocked(Duration time) {
  impl_->sample(time);
}

}  // namespace bqemu
