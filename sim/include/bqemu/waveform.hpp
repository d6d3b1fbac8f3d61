#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bqemu/bench.hpp"

namespace bqemu {

class Monitor;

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

  /// Adds the monitor's bits, bytes, transfers, warnings and causes, and the statements of scripts.
  /// Call it at most once, and not with the monitor's probes(). It takes the monitor's
  /// on_annotation() until close(), which should follow Monitor::finish().
  void show(Monitor& monitor);

  /// Throws InputError if any write has failed. An earlier file of that name then stays.
  void close();

  /// After close(), writes a GTKWave save file, and for a VCD also the filter files beside it that
  /// put states into words. It opens on the transfer at or after `focus`; with show() and no
  /// `focus`, on the first failure or warning. GTKWave has room for the first 26 markers. A
  /// recording of 10 s or more also gets a view of all of it, whose name ends in .overview.gtkw.
  void write_view(const std::filesystem::path& path, Duration focus = {},
                  const std::vector<Marker>& markers = {}) const;

  /// close() and write_view() in one. Only then can the file be drawn on for a little, where
  /// GTKWave needs that to open near its end.
  void close_with_view(const std::filesystem::path& path, Duration focus = {});

  void wire_changed(Duration time, const WireState& wire) override;
  bool watches_clocks() const override { return true; }
  void clocked(Duration time) override;
  void sampled(Duration time, bool high) override;
  void watched(const EdgeWait& wait) override;
  void statement_began(Duration time, const Location& where, std::string_view text) override;
  void statement_failed(Duration time, std::string_view expected, std::string_view actual) override;
  void statement_ended(Duration time) override;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace bqemu
