#pragma once

#include "capture/capture_wave.hpp"

namespace bqemu::capture {

/// Plays a recorded host's part into the options' bench, and compares what the chips there send
/// with what the recorded device did.
class Comparison {
 public:
  /// The capture's time `start` is the bench's present. The findings go into `check` and `wave`.
  Comparison(const CheckOptions& options, Duration start, CaptureCheck& check, CaptureWave* wave);

  void take(const monitor::Symbol& symbol, const monitor::Decoder& decoder);
  void finish(const monitor::Decoder& decoder);

 private:
  std::optional<bool> play(const monitor::Symbol& symbol);
  std::optional<bool> listen(Duration recorded, Duration patience);
  bool is_ignored(const monitor::Symbol& symbol);

  const CheckOptions& options_;
  Bench& bench_ = *options_.against;
  CaptureCheck& check_;
  CaptureWave* wave_;
  Duration recorded_, played_ = bench_.now();  // the last fall, in the capture and on the bench
  Duration offset_ = played_ - recorded_;
  std::uint64_t ignored_bits_ = 0, after_difference_ = 0;
  bool crc_covers_ignored_ = false, after_crc_ = false;
};

}  // namespace bqemu::capture
