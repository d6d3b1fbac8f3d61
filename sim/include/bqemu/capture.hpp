#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "bqemu/monitor.hpp"

namespace bqemu {

/// A logic analyser's recording, and how to read it.
struct CaptureSource {
  static constexpr std::size_t kMostChannels = 100'000;

  std::filesystem::path path;
  std::string channel;                      ///< empty to let the reader choose
  std::optional<std::int64_t> sample_hz{};  ///< for a CSV file that counts samples
};

/// From `time`, on the capture's own axis, the wire has this level.
struct Level {
  Duration time{};
  bool high = true;

  bool operator==(const Level&) const = default;
};

struct CaptureSummary {
  std::string format, channel;
  Duration start{}, end{};
};

/// Streams the wire's first level, and then each change of it. Throws InputError for a bad file.
/// VCD and CSV are told apart by their content. Only a name that ends in .sr starts sigrok-cli.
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

struct CaptureCheck {
  CaptureSummary summary;
  std::uint64_t transfers = 0;
  std::vector<Warning> warnings;
  std::uint64_t matching_bits = 0;  ///< before any difference; a presence pulse is one
  std::optional<Difference> difference;
};

/// Runs the monitor on a capture, in flat memory. With a bench it also replays the host's part into
/// that, from its present time, as far as the first difference.
CaptureCheck check_capture(const CaptureSource& source, const ChipType& type,
                           Bench* against = nullptr,
                           const std::function<void(const Transfer&)>& report = {});

}  // namespace bqemu
