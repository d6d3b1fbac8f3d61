#pragma once

#include <sys/types.h>

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bqemu/hal.h"
#include "bqemu/microcontroller.hpp"
#include "bqemu/simulation.hpp"

namespace bqemu::hal {

struct OpenBench {
  /// C knows a timer by what it calls.
  struct TimerCall {
    void (*handler)(void*);
    void* user;

    bool operator==(const TimerCall&) const = default;
  };

  explicit OpenBench(Script setup);

  Simulation simulation;
  Microcontroller host{simulation.bench()};
  std::map<Microcontroller::Timer, TimerCall> timers;
};

/// That of this thread's open bench, or null. A poll has no time to go through state().
inline constinit thread_local Microcontroller* open_host = nullptr;

/// A status, and what went wrong.
struct Problem {
  bqemu_status status = BQEMU_OK;
  std::string text;

  /// Keeps the worse one; of two alike, the first.
  void add(const Problem& other) {
    if (other.status > status) *this = other;
  }
};

/// What the C API knows on one thread.
struct State {
  /// With its time up to date. Throws if there is none.
  OpenBench& open() const;

  /// Of the open bench, or else of the one that was closed last.
  Findings findings() const;

  void note(const std::exception& problem, bqemu_status status);

  /// Saves the bench's files and ends it. What went wrong stays uncollected.
  void close();

  pid_t process = 0;  // that opened the bench
  std::unique_ptr<OpenBench> bench;
  std::vector<std::unique_ptr<OpenBench>> interrupted;  // closed by a handler, and so still in use
  std::optional<Findings> last_findings;
  bqemu_status worst = BQEMU_OK;  // since the last open
  Problem uncollected;            // since the last bqemu_close()

  // What C has been given pointers into.
  std::string error, warnings, causes, readings, transfer_text;
  std::array<std::string, BQEMU_CORNERS> corner_names;
  std::vector<Transfer> transfers;
  std::vector<bqemu_transfer> transfer_list;  // points into `transfers`
};

/// This thread's. It can still be used from atexit() and from static destructors.
State& state();

/// Throws if no bench is open.
inline Microcontroller& host() {
  return open_host != nullptr ? *open_host : state().open().host;
}

/// No exception may reach C.
template <typename Work>
bqemu_status guarded(Work work) {
  try {
    work();
    return BQEMU_OK;
  } catch (const BusError& error) {
    state().note(error, BQEMU_FAILED);
    return BQEMU_FAILED;
  } catch (const std::exception& error) {
    state().note(error, BQEMU_BAD_INPUT);
    return BQEMU_BAD_INPUT;
  }
}

}  // namespace bqemu::hal
