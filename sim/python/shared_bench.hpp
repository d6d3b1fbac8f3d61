#pragma once

#include <nanobind/nanobind.h>

#include <chrono>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>

#include "bqemu/microcontroller.hpp"
#include "bqemu/simulation.hpp"

namespace bqemu::python {

struct OpenBench {
  explicit OpenBench(Script script) : simulation(std::move(script)) {
    simulation.monitor().expect_samples();
  }

  Simulation simulation;
  Microcontroller host{simulation.bench()};
};

/// A bench that any Python thread may use, one at a time.
class SharedBench {
 public:
  explicit SharedBench(Script script) : open_(std::make_unique<OpenBench>(std::move(script))) {
    heed_signals();
  }

  /// Calls `work` with the GIL held, unless it takes long.
  template <typename Work>
  auto use(Work work) {
    const Turn turn(*this);
    if (!open_) throw InputError("the bench is closed");
    return work(*open_);
  }

  /// With time brought up to date.
  template <typename Work>
  auto use_simulation(Work work) {
    return use([&](OpenBench& open) {
      open.host.bench();
      return work(open.simulation);
    });
  }

  /// These can be read after close() too.
  Findings findings() {
    const Turn turn(*this);
    return open_ ? use_simulation([](Simulation& open) { return open.findings(); }) : findings_;
  }

  bool closed() {
    const Turn turn(*this);
    return !open_;
  }

  void close() {
    const Turn turn(*this);
    if (!open_) return;
    if (open_->host.bench().in_handler()) throw InputError("a handler cannot close its bench");
    const std::unique_ptr<OpenBench> closing = std::move(open_);
    DeferredErrors errors;
    errors.attempt([&] { closing->simulation.close(); });
    findings_ = closing->simulation.findings();
    errors.rethrow();
  }

 private:
  using WallClock = std::chrono::steady_clock;

  // Simulated time between two looks at the wall clock, and wall time between two at the signals.
  static constexpr std::chrono::milliseconds kLookPeriod{500}, kSignalPeriod{50};

  // One call from Python, which a handler's calls are nested in. The GIL is back when it ends.
  class Turn {
   public:
    explicit Turn(SharedBench& bench) : bench_(bench), lock_(bench.mutex_, std::try_to_lock) {
      if (!lock_) {
        const nanobind::gil_scoped_release others_may_run;
        lock_.lock();
      }
      outer_ = std::exchange(bench_.turn_, this);
    }
    ~Turn() { bench_.turn_ = outer_; }
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;

    // Getting the GIL back can take milliseconds, so a short call must not give it up.
    void release_gil() {
      if (!without_gil_) without_gil_.emplace();
    }

   private:
    SharedBench& bench_;
    std::unique_lock<std::recursive_mutex> lock_;
    Turn* outer_ = nullptr;
    std::optional<nanobind::gil_scoped_release> without_gil_;
  };

  void heed_signals() {
    Bench& bench = open_->simulation.bench();
    bench.at(bench.now() + kLookPeriod, [this] {
      heed_signals();
      turn_->release_gil();
      if (WallClock::now() - signals_checked_ < kSignalPeriod) return;
      const nanobind::gil_scoped_acquire gil;
      signals_checked_ = WallClock::now();
      if (PyErr_CheckSignals() != 0) throw nanobind::python_error();
    });
  }

  std::recursive_mutex mutex_;
  Turn* turn_ = nullptr;
  WallClock::time_point signals_checked_ = WallClock::now();
  std::unique_ptr<OpenBench> open_;
  Findings findings_;
};

}  // namespace bqemu::python
