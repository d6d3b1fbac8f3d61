#pragma once

namespace bqemu::cli {

/// From now on Ctrl-C and its kin only set interrupted(), so that a command can tidy up.
void catch_interrupts();
bool interrupted();

}  // namespace bqemu::cli
