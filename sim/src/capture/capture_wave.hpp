#pragma once

#include <optional>
#include <set>
#include <string>

#include "bqemu/capture.hpp"
#include "monitor/decode/decoder.hpp"
#include "wave/timeline.hpp"

namespace bqemu::capture {

/// A capture as a waveform with what the monitor makes of it, and beside it the bench that its host
/// is replayed into. All times are the capture's; one that starts before 0 is moved to start there.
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
  void show_volts(Duration /*time*/, Voltage /*voltage*/) {}
  void show_comparison(Duration time, bool differs);

  /// The view opens at the first difference, or else the first warning or transfer.
  void finish(const CaptureCheck& check);

 private:
  void wire_changed(Duration time, const WireState& wire) override;
  bool watches_clocks() const override { return true; }
  void clocked(Duration time) override;

  void show(const Annotation& label);
  void decoded_until(Duration time);
  std::size_t add(Signal signal);
  void show_text(std::size_t index, Duration time, const std::string& text);
  ViewFrame frame(const CaptureCheck& check) const;

  const CheckOptions& options_;
  Duration shift_{}, bench_shift_{};  // from the capture's time and the bench's to the waveform's
  std::vector<Signal> signals_;
  std::size_t dq_ = 0, transfer_ = 0, warning_ = 0, warnings_ = 0;
  std::optional<std::size_t> chip_pulls_, differs_;
  std::size_t first_of_bench_ = 0;
  std::optional<Timeline> timeline_;
  std::multiset<Duration> uncounted_;  // the times of warnings, which come a little out of order
  std::int64_t warning_count_ = 0;
  Duration last_decoded_{};
  std::optional<Duration> first_transfer_;
};

}  // namespace bqemu::capture
