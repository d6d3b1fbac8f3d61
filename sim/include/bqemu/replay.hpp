#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "bqemu/log_player.hpp"

namespace bqemu {

struct ReplayOptions {
  /// Between these a host sees every wrap of a counter, and keeps a bq2023 awake.
  static constexpr Duration kShortestInterval = std::chrono::milliseconds{250};
  static constexpr Duration kLongestInterval = std::chrono::minutes{30};

  std::optional<Duration> interval;  ///< between the host's readings; by default up to 150 in all
  std::filesystem::path csv;         ///< the registers over time, unless empty
  std::filesystem::path plot;        ///< an SVG, unless empty
  std::function<void(double done)> progress;
};

struct ReplayResult {
  Duration duration{};
  std::vector<std::pair<std::string, std::int64_t>> registers;  ///< at the end
  std::vector<std::pair<std::string, double>> figures;          ///< such as "charge_mah"
};

/// Plays a surveyed log into a bench with one `chip` on it, and reads the chip over its bus at
/// intervals. It writes no register. The files get what was read before an exception too.
ReplayResult replay(Bench& bench, const ChipConfig& chip, const LogSource& source,
                    const LogSurvey& survey, const ReplayOptions& options = {});

}  // namespace bqemu
