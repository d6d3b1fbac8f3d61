#pragma once

#include <map>

#include "wave/wave_file.hpp"

namespace bqemu {

/// A waveform whose changes may come out of order, as they do from sources that run side by side.
class Timeline {
 public:
  /// Each signal starts at `start` with its `value`. A probe's read() is not used.
  Timeline(std::filesystem::path path, std::vector<Signal> signals, Duration start);

  /// A change before what has been written moves up to that time. With `words`, they are shown for
  /// this value.
  void set(std::size_t index, Duration time, std::int64_t value, std::string words = "");

  /// No more changes are expected before `time`.
  void write_until(Duration time);

  void close(Duration end);
  void write_view(const std::filesystem::path& path, const ViewFrame& frame) const;

 private:
  struct Change {
    std::size_t index;
    std::int64_t value;
    std::string words;
  };

  std::filesystem::path path_;
  std::vector<Signal> signals_;
  std::unique_ptr<WaveFile> file_;
  std::multimap<Duration, Change> changes_;
  Duration written_until_;
};

}  // namespace bqemu
