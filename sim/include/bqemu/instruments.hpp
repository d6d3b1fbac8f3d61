#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "bqemu/monitor.hpp"
#include "bqemu/waveform.hpp"

namespace bqemu {

/// A monitor on a bench, and on request a waveform that shows what the monitor decodes.
class Instruments {
 public:
  Instruments(Bench& bench, std::vector<ChipConfig> chips);

  Monitor& monitor() { return monitor_; }

  /// Records from now on. `view` is for a GTKWave save file. An empty path asks for nothing.
  void record(const std::filesystem::path& wave, const std::filesystem::path& view = {});

  /// Ends the transfer that is going on, and writes the files. The view opens at `focus`, or else
  /// at the first failed statement, warning or transfer. See Waveform::write_view().
  void finish(Duration focus = {});

 private:
  Bench& bench_;
  std::vector<ChipConfig> chips_;
  Monitor monitor_;
  std::optional<Waveform> waveform_;
  std::filesystem::path view_;
};

}  // namespace bqemu
