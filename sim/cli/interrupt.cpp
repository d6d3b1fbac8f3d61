#include "interrupt.hpp"

#include <csignal>
#include <initializer_list>

namespace bqemu::cli {
namespace {

volatile std::sig_atomic_t signal_seen = 0;

}  // namespace

void catch_interrupts() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) {
    std::signal(number, [](int) { signal_seen = 1; });
  }
}

bool interrupted() {
  return signal_seen != 0;
}

}  // namespace bqemu::cli
