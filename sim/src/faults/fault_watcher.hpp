#pragma once

#include <memory>

#include "bqemu/bench.hpp"

namespace bqemu {

/// The one observer for all of a bench's faults of one `Kind`. With one for each, faults that never
/// strike would cost the square of their number.
template <typename Kind>
class FaultWatcher : public Observer {
 public:
  /// The bench's, which is made from `arguments` if it has none.
  template <typename... Arguments>
  static Kind& on(Bench& bench, Arguments... arguments) {
    if (find(bench) == nullptr) bench.adopt(std::make_unique<Kind>(bench, arguments...));
    return *find(bench);
  }

 protected:
  Bench& bench() const { return bench_; }

  /// Goes once the bench has finished calling its observers, if `Kind::idle()` then.
  void leave_if_idle() {
    bench_.at(bench_.now(), [&bench = bench_] {
      Kind* watcher = find(bench);
      if (watcher != nullptr && watcher->idle()) bench.detach(*watcher);
    });
  }

 private:
  friend Kind;

  explicit FaultWatcher(Bench& bench) : bench_(bench) {}

  static Kind* find(const Bench& bench) {
    for (Observer* observer : bench.observers()) {
      if (auto* watcher = dynamic_cast<Kind*>(observer)) return watcher;
    }
    return nullptr;
  }

  Bench& bench_;
};

}  // namespace bqemu
