#include <fmt/core.h>
#include <poll.h>

#include <algorithm>

#include "bqemu/board_virtual.hpp"
#include "bqemu/error.hpp"
#include "bqemu/serve.hpp"
#include "serve/terminal.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;
using WallClock = std::chrono::steady_clock;

// Past this many bytes we stop reading, and a client that floods the port has to wait.
constexpr std::size_t kMostBacklog = 4096;

// Wall time: the most spent simulating between looks at the terminals, and the naps otherwise.
constexpr Duration kSlice = 2ms, kBusyNap = 200us, kIdleNap = 10ms, kNoClientNap = 2ms;

// An HDQ answer starts within this long of the last frame.
constexpr Duration kAnswerTime = 1ms;

}  // namespace

struct Server::Impl {
  Impl(Bench& on, const std::filesystem::path& link)
      : bench(on), bus(link), uart(WireUart::attach_to(on)) {}

  // Steps double while they are quick, as their cost ranges from one clock in 100,000 to each one.
  void advance_towards(Duration target) {
    const auto started = WallClock::now();
    for (Duration step = 100us; bench.now() < target && WallClock::now() - started < kSlice;) {
      bench.wait(std::min(step, target - bench.now()));
      step *= 2;
    }
  }

  void exchange() {
    bus.write(uart.take_received());
    if (uart.backlog() < kMostBacklog) {
      const std::string bytes = bus.read();
      if (!bytes.empty()) uart.send(bytes, bus.format());
    }
    if (board == nullptr) return;
    control->write(board->read(0s));
    if (board->backlog() < kMostBacklog) board->write(control->read());
  }

  void nap() const {
    const bool busy = uart.active_within(kAnswerTime) || board != nullptr;
    pollfd input{busy ? -1 : bus.descriptor(), POLLIN, 0};
    const timespec time{0, (busy ? kBusyNap : input.fd < 0 ? kNoClientNap : kIdleNap).count()};
    ppoll(&input, 1, &time, nullptr);
  }

  Bench& bench;
  Terminal bus;
  WireUart& uart;
  VirtualBoard* board = nullptr;
  std::optional<Terminal> control;
};

Server::Server(Bench& bench, const std::filesystem::path& link)
    : impl_(std::make_unique<Impl>(bench, link)) {}

Server::~Server() = default;

void Server::offer_control(VirtualBoard& board, const std::filesystem::path& link) {
  impl_->control.emplace(link);
  impl_->board = &board;
}

void Server::run(double speed, const std::function<bool()>& go_on) {
  if (!(speed >= 1 && speed <= kFastest)) {
    throw InputError(fmt::format("a speed-up is from 1 to {:g}", kFastest));
  }
  const auto wall_start = WallClock::now();
  const Duration start = impl_->bench.now();
  while (go_on() && impl_->bench.now() < kLongestRun) {
    const std::chrono::duration<double> due = start + (WallClock::now() - wall_start) * speed;
    const Duration target = due < kLongestRun ? std::chrono::round<Duration>(due) : kLongestRun;
    impl_->advance_towards(target);
    impl_->exchange();
    if (impl_->bench.now() >= target) impl_->nap();
  }
}

}  // namespace bqemu
