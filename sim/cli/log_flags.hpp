#pragma once

#include <string>

#include "bqemu/log_player.hpp"

namespace CLI {
class App;
}

namespace bqemu::cli {

/// The flags that say how a log's battery is wired, and how to read the log.
struct LogSourceFlags {
  void add_to(CLI::App& command);

  /// Checks the whole log, and prints what the reader chose and its warnings.
  LogSurvey survey(const ChipType& chip);

  LogSource source;
  std::string rsense;
};

}  // namespace bqemu::cli
