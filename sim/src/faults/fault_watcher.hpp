#pragma once

#include <map>
#include <memory>
#include <mutex>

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
    if (Kind* known = find(bench)) return *known;
    auto owned = std::make_unique<Kind>(bench, arguments...);
    Kind& made = *owned;
    bench.adopt(std::move(owned));
    const std::scoped_lock lock(registry().mutex);
    registry().watchers[&bench] = &made;
    return made;
  }

  ~FaultWatcher() override {
    const std::scoped_lock lock(registry().mutex);
    registry().watchers.erase(&bench_);
  }
  FaultWatcher(const FaultWatcher&) = delete;
  FaultWatcher& operator=(const FaultWatcher&) = delete;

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

  struct Registry {
    std::mutex mutex;
    std::map<const Bench*, Kind*> watchers;
  };

  explicit FaultWatcher(Bench& bench) : bench_(bench) {}

  static Registry& registry() {
    static Registry& all = *new Registry;  // it has to outlive a static bench
    return all;
  }

  static Kind* find(const Bench& bench) {
    const std::scoped_lock lock(registry().mutex);
    const auto found = registry().watchers.find(&bench);
    return found == registry().watchers.end() ? nullptr : found->second;
  }

  Bench& bench_;
};

}  // namespace bqemu
