#include "log_flags.hpp"

#include <CLI/App.hpp>

namespace bqemu::cli {

void add_log_flags(CLI::App& command, LogOptions& options) {
  command.add_flag("--discharge-positive", options.discharge_positive,
                   "Positive current in the log is discharge");
  command.add_flag("--skip-backward-time", options.skip_backward_time,
                   "Skip and count rows whose time runs backwards");
}

}  // namespace bqemu::cli
