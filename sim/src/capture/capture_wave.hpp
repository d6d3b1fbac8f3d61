#pragma once

#include <optional>

#include "bqemu/capture.hpp"
#include "monitor/decode/decoder.hpp"
#include "wave/recording.hpp"

namespace bqemu::capture {

/// Gives a recording the wire of a capture, and the bench that its host is replayed into. All times
/// are the capture's.
class CaptureWave final : private Observer {
 public:
  /// Refuses a bad path, before the capture is read.
  explicit CaptureWave(const CheckOptions& options);
  ~CaptureWave() override;
  CaptureWave(const CaptureWave&) = delete;
  CaptureWave& operator=(const CaptureWave&) = delete;

  /// From now on shows what `decoder` makes of the wire. Call it before any but show_volts().
  void start(const Level& first, monitor::Decoder& decoder);

  void show(const Level& level);
  void show_volts(Duration time, Voltage voltage);
  void show_comparison(Duration time, bool differs);

  /// Writes the waveform and its view.
  void finish(const CaptureCheck& check);

 private:
  void wire_changed(Duration time, const WireState& /*wire*/) override { clocked(time); }
  bool watches_clocks() const override { return true; }
  void clocked(Duration time) override { recording_.sample(time + bench_shift_); }

  const CheckOptions& options_;
  wave::Recording recording_;
  Duration start_{}, bench_shift_{};  // from the bench's time to the capture's
  wave::TrackId dq_ = 0, differs_ = 0;
  std::optional<wave::TrackId> chip_pulls_, volts_;
};

}  // namespace bqemu::capture
