#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "bqemu/bench.hpp"

namespace bqemu {

/// Calls a function after each wait that it asks for, until it asks for none or is replaced.
class Repeater {
 public:
  using Work = std::function<std::optional<Duration>()>;

  /// The first call is at once.
  void start(Bench& bench, Work work) {
    work_ = std::make_shared<Work>(std::move(work));
    run(bench, work_);
  }

  void stop() { work_.reset(); }

 private:
  static void run(Bench& bench, const std::weak_ptr<Work>& wanted) {
    const std::shared_ptr<Work> work = wanted.lock();
    const std::optional<Duration> wait = work ? (*work)() : std::nullopt;
    if (wait) bench.at(bench.now() + *wait, [&bench, wanted] { run(bench, wanted); });
  }

  std::shared_ptr<Work> work_;
};

}  // namespace bqemu
