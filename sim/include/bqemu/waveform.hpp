#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bqemu/bench.hpp"

namespace bqemu {

/// A named moment in a view.
struct Marker {
  Duration time{};
  std::string name;
};

/// Records a bench in true time: the wire as `bus.dq`, and each chip's probes in a scope of its
/// own. Only changes are stored, and no signal follows the clock or the ticks, so long runs stay
/// small.
class Waveform : public Observer {
 public:
  /// The name's ending chooses FST or VCD. `chips` names the scopes. `bus_probes` are further
  /// signals for the `bus` scope. The file appears when close() is called.
  Waveform(Bench& bench, const std::filesystem::path& path, const std::vector<ChipConfig>& chips,
           std::vector<Probe> bus_probes = {});
  ~Waveform() override;
  Waveform(const Waveform&) = delete;
  Waveform& operator=(const Waveform&) = delete;

  /// Throws InputError if any write has failed. An earlier file of that name then stays.
  void close();

  /// Writes a GTKWave save file, zoomed to the transfer that starts at or after `focus`, and for a
  /// VCD also the filter files beside it that put states into words. GTKWave has room for the first
  /// 26 markers.
  void write_view(const std::filesystem::path& path, Duration focus = {},
                  const std::vector<Marker>& markers = {}) const;

  void wire_changed(Duration time, const WireState& wire) override;
  bool watches_clocks() const override { return true; }
  void clocked(Duration time) override;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace bqemu
