#include <fmt/format.h>
#include <poll.h>

#include <algorithm>

#include "bqemu/board_virtual.hpp"
#include "bqemu/error.hpp"
#include "bqemu/serve.hpp"
#include "serve/network_port.hpp"
#include "serve/terminal.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;
using WallClock = std::chrono::steady_clock;

// Past this many bytes we stop reading, and a client that floods the port has to wait.
constexpr std::size_t kMostBacklog = 4096;

// Wall time: the most spent simulating between looks at the ports, and the naps otherwise.
constexpr Duration kSlice = 2ms, kBusyNap = 200us, kIdleNap = 10ms, kNoClientNap = 2ms;

}  // namespace

struct Server::Impl {
  explicit Impl(Bench& on) : bench(on), uart(WireUart::attach_to(on)) {}

  // Steps double while they are quick, as their cost ranges from one clock in 100,000 to each one.
  void advance_towards(Duration target) {
    const auto started = WallClock::now();
    for (Duration step = 100us; bench.now() < target && WallClock::now() - started < kSlice;) {
      bench.wait(std::min(step, target - bench.now()));
      step *= 2;
    }
  }

  void exchange() {
    for (const auto& port : ports) port->notice_departure(uart);
    const std::string received = uart.take_received();
    for (const auto& port : ports) {
      port->write(received);
      if (uart.backlog() < kMostBacklog) port->feed(uart);
    }
    if (board == nullptr) return;
    if (control->client_has_left()) control->forget_client();
    control->write(board->read(0s));
    if (board->backlog() < kMostBacklog) board->write(control->read());
  }

  void nap() const {
    const bool busy = uart.active_within(WireUart::kAnswerTime) || board != nullptr;
    Duration longest = busy ? kBusyNap : kIdleNap;
    std::vector<pollfd> inputs;
    for (const auto& port : ports) {
      if (port->descriptor() < 0) longest = std::min(longest, kNoClientNap);
      if (!busy) inputs.push_back({port->descriptor(), POLLIN, 0});
    }
    const timespec time{0, longest.count()};
    ppoll(inputs.data(), inputs.size(), &time, nullptr);
  }

  Bench& bench;
  std::vector<std::unique_ptr<ServedPort>> ports;
  WireUart& uart;
  VirtualBoard* board = nullptr;
  std::optional<Terminal> control;
};

Server::Server(Bench& bench) : impl_(std::make_unique<Impl>(bench)) {}

Server::Server(Bench& bench, const std::filesystem::path& link) : Server(bench) {
  offer_terminal(link);
}

Server::~Server() = default;

void Server::offer_terminal(const std::filesystem::path& link) {
  impl_->ports.push_back(std::make_unique<Terminal>(link));
}

std::string Server::offer_rfc2217(std::string_view where) {
  auto port = std::make_unique<NetworkPort>(where);
  std::string url = port->url();
  impl_->ports.push_back(std::move(port));
  return url;
}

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
