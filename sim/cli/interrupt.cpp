#include "interrupt.hpp"

#include <atomic>
#include <csignal>
#include <ctime>
#include <initializer_list>

namespace bqemu::cli {
namespace {

// timeout(1) and a closing terminal send their signal twice in a row.
constexpr std::time_t kSecondsToTidyUp = 3;

std::atomic<int> signal_seen = 0;
std::atomic<std::time_t> seen_at = 0;

void take_signal(int number) {
  if (signal_seen == 0) {
    seen_at = std::time(nullptr);
    signal_seen = number;
  } else if (std::time(nullptr) - seen_at >= kSecondsToTidyUp) {
    die_by_interrupt();
  }
}

// A loop of statements may take no simulated time at all.
class StatementWatch final : public Observer {
 public:
  void wire_changed(Duration /*time*/, const WireState& /*wire*/) override {}
  void statement_began(Duration /*time*/, const Location& /*where*/,
                       std::string_view /*text*/) override {
    throw_if_interrupted();
  }
};

void look_every(Bench& bench, Duration period, const std::function<void()>& meanwhile) {
  bench.at(bench.now() + period, [&bench, period, meanwhile] {
    throw_if_interrupted();
    if (meanwhile) meanwhile();
    look_every(bench, period, meanwhile);
  });
}

}  // namespace

void catch_interrupts() {
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, take_signal);
  if (std::signal(SIGHUP, take_signal) == SIG_IGN) std::signal(SIGHUP, SIG_IGN);  // under nohup
}

bool interrupted() {
  return signal_seen != 0;
}

void throw_if_interrupted() {
  if (interrupted()) throw Interrupted();
}

void heed_interrupts(Bench& bench, bool every_clock, const std::function<void()>& meanwhile) {
  const Duration period = std::chrono::milliseconds{every_clock ? 20 : 2000};
  look_every(bench, period / static_cast<int>(bench.chip_count()), meanwhile);
  bench.adopt(std::make_unique<StatementWatch>());
}

void die_by_interrupt() {
  std::signal(signal_seen, SIG_DFL);
  std::raise(signal_seen);
}

}  // namespace bqemu::cli
