#pragma once

// Refusals that a flag may settle, and the advice that goes with them.

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "bqemu/error.hpp"
#include "bqemu/log.hpp"

namespace bqemu::logs {

/// A flag and its value, as set_log_option() takes them.
struct Remedy {
  std::string flag;
  std::string value;
  std::string note;  ///< Follows it in the advice: "to skip such rows".
};

using Remedies = std::vector<Remedy>;

Remedies remedies_for(const std::string& flag, const std::vector<std::string>& values);

/// "give --time-unit h or min, or --time-column 2"
std::string advice_for(const Remedies& remedies);

/// Its cause states the problem alone. advise() adds those of the remedies that work.
struct Doubt : InputError {
  Doubt(const std::string& problem, Remedies likeliest_first);

  /// The same doubt at a place in the file, with `lead` before its cause.
  Doubt at(const Location& place, const std::string& lead = "") const;

  Remedies remedies;
  std::string blamed_flag;  ///< If it is set, its value was wrong. By default the first remedy's.
  std::string otherwise;    ///< What to say if no remedy works.
};

/// Reads the log up to a line with these options, and throws as the reader would.
using Trial = std::function<void(const LogOptions& options, std::size_t last_line)>;

/// Tries the remedies, and those for each further doubt that they uncover. The result names every
/// flag that the log needs, each with the values that let it be read.
InputError advise(const Doubt& first, const LogOptions& options, const Trial& trial);

}  // namespace bqemu::logs
