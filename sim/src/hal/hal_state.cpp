// A thread's bench, and what becomes of it when the thread or the program ends.

#include "hal/hal_state.hpp"

#include <pthread.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <utility>

namespace bqemu::hal {
namespace {

class NoBench : public InputError {
 public:
  NoBench() : InputError("no bench is open: call bqemu_open() first") {}
};

// The worst that a thread has left uncollected, in which process, and what exit() was given.
std::atomic<int> abandoned_status = BQEMU_OK;
std::atomic<pid_t> abandoned_in = 0;
int exit_status = 0;

// Runs first of all in exit(), while the statics that a bench needs still exist.
struct ThreadEnd {
  ThreadEnd() = default;
  ThreadEnd(const ThreadEnd&) = delete;
  ThreadEnd& operator=(const ThreadEnd&) = delete;

  ~ThreadEnd() {
    State& ending = state();
    if (ending.process != getpid()) {
      // The bench and its files are the parent's, and a forked child must not even tidy them.
      [[maybe_unused]] static const OpenBench* const parents = ending.bench.release();
      open_host = nullptr;
      return;
    }
    ending.close();
    const Problem& problem = ending.uncollected;
    if (problem.status == BQEMU_OK) return;
    std::fprintf(stderr, "bqemu: no bqemu_close() has returned this failure: %s\n",
                 problem.text.c_str());
    abandoned_in = getpid();
    if (problem.status > abandoned_status) abandoned_status = problem.status;
  }
};

// Runs after the program's own atexit() handlers and static destructors.
[[gnu::destructor(101)]] void fail_if_abandoned() {
  if (abandoned_in != getpid() || exit_status != 0) return;
  std::fflush(nullptr);
  _exit(abandoned_status);
}

thread_local State* this_thread = nullptr;

// A key's destructor runs when a thread ends, and unlike a thread_local's not in exit().
pthread_key_t make_state_key() {
  on_exit([](int status, void* /*argument*/) { exit_status = status; }, nullptr);
  pthread_key_t key{};
  pthread_key_create(&key, [](void* ended) {
    this_thread = nullptr;
    open_host = nullptr;
    delete static_cast<State*>(ended);
  });
  return key;
}

}  // namespace

OpenBench::OpenBench(Script setup) : simulation(std::move(setup)) {
  simulation.monitor().expect_samples();
  open_host = &host;
}

OpenBench& State::open() const {
  if (!bench) throw NoBench();
  bench->host.bench();
  return *bench;
}

Findings State::findings() const {
  return !bench && last_findings ? *last_findings : open().simulation.findings();
}

void State::note(const std::exception& problem, bqemu_status status) {
  error = problem.what();
  worst = std::max(worst, status);
  // A driver may set its pin up before any test begins, as Arduino constructors do.
  if (dynamic_cast<const NoBench*>(&problem) == nullptr) uncollected.add({status, error});
}

void State::close() {
  if (!bench) return;
  guarded([&] {
    Simulation& simulation = open().simulation;
    const std::size_t known = simulation.warnings().size();
    guarded([&] { simulation.close(); });
    last_findings = simulation.findings();
    // Few programs ask again after closing, and a flash image in another place must not be missed.
    for (std::size_t i = known; i < simulation.warnings().size(); ++i) {
      std::fprintf(stderr, "%s\n", simulation.warnings()[i].c_str());
    }
  });
  open_host = nullptr;
  if (bench->simulation.bench().in_handler()) interrupted.push_back(std::move(bench));
  bench.reset();
}

State& state() {
  if (this_thread == nullptr) {
    static const pthread_key_t key = make_state_key();
    this_thread = new State{.process = getpid()};
    pthread_setspecific(key, this_thread);
    thread_local const ThreadEnd end;
  }
  return *this_thread;
}

}  // namespace bqemu::hal
