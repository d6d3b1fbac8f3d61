#pragma once

#include "bqemu/log.hpp"

namespace CLI {
class App;
}

namespace bqemu::cli {

/// Adds the flags that say how to read a log. Parsing fills `options`.
void add_log_flags(CLI::App& command, LogOptions& options);

}  // namespace bqemu::cli
