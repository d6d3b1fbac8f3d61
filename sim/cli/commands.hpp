#pragma once

#include <functional>

namespace CLI {
class App;
}

namespace bqemu::cli {

enum ExitStatus { kPassed = 0, kFailed = 1, kBadInput = 2 };

/// Runs a command with the arguments that were parsed for it.
using Handler = std::function<ExitStatus()>;

// Each adds its arguments to the subcommand it is given.
Handler run_command(CLI::App& command);
Handler replay_command(CLI::App& command);
Handler serve_command(CLI::App& command);
Handler tell_command(CLI::App& command);
Handler check_command(CLI::App& command);
Handler dump_command(CLI::App& command);
Handler compare_command(CLI::App& command);
Handler board_command(CLI::App& command);
Handler rtl_command(CLI::App& command);

}  // namespace bqemu::cli
