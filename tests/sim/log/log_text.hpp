#pragma once

// Reads a log from a string, for tests.

#include <string>
#include <string_view>
#include <vector>

#include "bqemu/error.hpp"
#include "bqemu/log.hpp"
#include "support/files.hpp"

namespace bqemu::test {

using Figures = std::vector<double>;

struct Log {
  std::vector<LogSample> samples;
  Figures seconds;
  Figures amperes;
  std::string description;
  std::string warnings;  ///< One a line.
  std::size_t skipped = 0;
};

inline Log read_log_file(const std::filesystem::path& path, const LogOptions& options = {}) {
  LogReader reader(path, options);
  Log log{.description = reader.describe()};
  while (const auto sample = reader.next()) {
    log.samples.push_back(*sample);
    log.seconds.push_back(to_seconds(sample->time));
    log.amperes.push_back(sample->amperes);
  }
  log.skipped = reader.skipped_rows();
  for (const std::string& warning : reader.warnings()) log.warnings += warning + "\n";
  return log;
}

inline Log read_log(std::string_view text, const LogOptions& options = {}) {
  const ScratchDir folder;
  return read_log_file(folder.write("log.csv", text), options);
}

/// "line N: cause", or "accepted".
inline std::string refusal(std::string_view text, const LogOptions& options = {}) {
  try {
    read_log(text, options);
  } catch (const InputError& error) {
    return "line " + std::to_string(error.where().line) + ": " + error.cause();
  }
  return "accepted";
}

}  // namespace bqemu::test
