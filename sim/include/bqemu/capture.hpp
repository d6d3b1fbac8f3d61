#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bqemu/monitor.hpp"

namespace bqemu {

/// A logic analyser's or an oscilloscope's recording, and how to read it.
struct CaptureSource {
  static constexpr std::size_t kMostChannels = 100'000;
  static constexpr std::size_t kMostAnalogChannels = 64;
  static constexpr std::uint64_t kMostAnalogSamples = 100'000'000;  ///< of all channels together

  std::filesystem::path path;
  std::string channel;                      ///< empty to let the reader choose
  std::optional<std::int64_t> sample_hz{};  ///< for a CSV file that counts samples

  /// For a recording in volts: called with each sample of the bus's channel, in the order of time.
  std::function<void(Duration time, Voltage voltage)> on_volts{};
};

/// From `time`, on the capture's own axis, the wire has this level.
struct Level {
  Duration time{};
  bool high = true;
  std::optional<bool> chip_pulls{};  ///< where the recorder knows, as a board does
  bool unknown = false;              ///< a simulator's X, during which `high` stays what it was

  /// In a recording in volts: the voltage that the level before this one came to, if it lasted.
  std::optional<double> volts_before{};

  bool operator==(const Level&) const = default;
};

struct CaptureSummary {
  std::string format, channel;
  Duration start{}, end{};
  Duration sample_period{};              ///< 0 where the file does not tell
  std::optional<AnalogLevels> analog{};  ///< of a recording in volts
};

/// Streams the wire's first level, and then each change of it. Throws InputError for a bad file.
/// VCD, FST and CSV are told apart by their content, and a sigrok session by its ending, .sr.
CaptureSummary read_capture(const CaptureSource& source,
                            const std::function<void(const Level&)>& report = {});

/// A bit in which the simulated chips do not answer as the recorded ones did.
struct Difference {
  Duration time{};             ///< on the capture's axis
  std::uint64_t transfer = 0;  ///< counted from 1
  std::string position;        ///< "bit 3 of DCRL"
  std::string recorded, simulated;
};

/// "at time: transfer 2, position: the capture has 0, the RTL 1"
std::string to_string(const Difference& difference);

/// Pulses that may have been bits of the device, and were not compared.
struct Uncompared {
  std::uint64_t bits = 0;
  std::string reason;  ///< "before the first reset"
};

struct CaptureCheck {
  CaptureSummary summary;
  std::uint64_t transfers = 0;
  std::vector<Warning> warnings;
  std::uint64_t matching_bits = 0;  ///< before any difference; a presence pulse is one
  std::optional<Difference> difference;
  std::vector<Uncompared> uncompared{};
  std::vector<Cause> causes{};
  const ChipType* type = nullptr;  ///< whose registers and limits were used
};

struct CheckOptions {
  const ChipType* type = nullptr;  ///< null to find the bus, and take a bq2019 or a bq2023
  bool invert = false;             ///< the probe is behind an inverter

  /// The host's part is replayed into this bench, from its present time.
  Bench* against = nullptr;
  std::vector<ChipConfig> chips{};  ///< those of that bench

  std::filesystem::path wave{}, view{};  ///< as for Instruments::record()
  std::function<void(const Transfer&)> report{};

  /// What is read from these addresses is not compared, and nor is a CRC that covers it.
  std::vector<std::uint16_t> ignored{};
};

/// Runs the monitor on a recorded wire, in flat memory. It learns the bus, the polarity and each
/// side's usual times from the first kSurveyedLevels, and reports no transfer until it has.
class CaptureChecker {
 public:
  static constexpr std::size_t kSurveyedLevels = 4096;

  explicit CaptureChecker(CheckOptions options);
  ~CaptureChecker();
  CaptureChecker(const CaptureChecker&) = delete;
  CaptureChecker& operator=(const CaptureChecker&) = delete;

  /// How far a time may be off. It counts until the bus has been detected.
  void set_sample_period(Duration period);

  /// The wire's first level, and then each change of it or of who pulls.
  void take(const Level& level);

  /// A sample of a recording in volts, for the waveform.
  void take_volts(Duration time, Voltage voltage);

  /// For a live wire: nothing has changed until `time`. After a pause this detects the bus, and
  /// reports what was held back.
  void catch_up(Duration time);

  /// Writes the waveform and its view too.
  CaptureCheck finish(const CaptureSummary& summary);

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

/// Puts a file through a CaptureChecker.
CaptureCheck check_capture(const CaptureSource& source, const CheckOptions& options);
CaptureCheck check_capture(const CaptureSource& source, const ChipType& type,
                           Bench* against = nullptr,
                           const std::function<void(const Transfer&)>& report = {});

}  // namespace bqemu
