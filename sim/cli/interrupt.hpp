#pragma once

#include <stdexcept>

#include "bqemu/bench.hpp"

namespace bqemu::cli {

/// Ends a command after Ctrl-C. main() then dies by that signal, so that a shell's loop ends too.
class Interrupted : public std::runtime_error {
 public:
  Interrupted() : std::runtime_error("interrupted") {}
};

/// From now on Ctrl-C and its kin only set interrupted(), so that a command can tidy up. Another
/// signal some seconds later kills it after all.
void catch_interrupts();
bool interrupted();
void throw_if_interrupted();

/// Makes the bench's waits and statements throw Interrupted soon after a signal. Waits call
/// `meanwhile` as often as they look for one.
void heed_interrupts(Bench& bench, bool every_clock, const std::function<void()>& meanwhile = {});

void die_by_interrupt();

}  // namespace bqemu::cli
