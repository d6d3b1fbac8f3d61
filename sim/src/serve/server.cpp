#include <fmt/format.h>
#include <poll.h>
#include <sys/socket.h>

#include <algorithm>

#include "bqemu/error.hpp"
#include "serve/rfc2217_session.hpp"
#include "serve/server_impl.hpp"
#include "serve/stream_port.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;

// Past this many bytes we stop reading, and a client that floods the port has to wait.
constexpr std::size_t kMostBacklog = 4096;

// Enough to empty the system's buffers. A client that never pauses delays a request no longer.
constexpr int kMostExchangesBeforeRequest = 64;

// Wall time: the most spent simulating between looks at the ports, and the naps otherwise.
constexpr Duration kSlice = 2ms, kBusyNap = 200us, kIdleNap = 10ms, kNoClientNap = 2ms;

}  // namespace

Server::Impl::Impl(Bench& on)
    : bench(on), line(ClientLine::attach_to(on, [this](Duration time) { wait(time); })) {}

void Server::Impl::start_clock(double times_wall_clock) {
  speed = times_wall_clock;
  line.set_stepped(speed == 0);
  wall_start = WallClock::now();
  start = bench.now();
}

void Server::Impl::wait(Duration time) {
  for (const Duration end = bench.now() + time;;) {
    try {
      return bench.wait_until(end);
    } catch (const InputError& error) {
      if (!on_late_error || end > kLongestRun) throw;
      on_late_error(error);
    }
  }
}

// True if it has caught up with the wall clock.
bool Server::Impl::advance() {
  const auto started = WallClock::now();
  const std::chrono::duration<double> due = start + (started - wall_start) * speed;
  const Duration target = due < kLongestRun ? std::chrono::round<Duration>(due) : kLongestRun;
  // What a statement has waited comes on top, and is not sat out afterwards.
  if (bench.now() > target) start += bench.now() - target;
  // Steps double while they are quick, as their cost ranges from one clock in 100,000 to each one.
  for (Duration step = 100us; bench.now() < target && WallClock::now() - started < kSlice;) {
    wait(std::min(step, target - bench.now()));
    step *= 2;
  }
  return bench.now() >= target;
}

void Server::Impl::turn(bool wakes_for_commands) {
  const bool caught_up = speed == 0 || advance();
  if (!exchange() && caught_up) nap(wakes_for_commands);
}

bool Server::Impl::exchange() {
  for (const auto& port : ports) port->notice_departure(line);
  const std::string received = line.take_received();
  bool came = false;
  for (const auto& port : ports) {
    port->write(received);
    if (line.backlog() < kMostBacklog) came = port->feed(line) || came;
  }
  if (board == nullptr) return came;
  if (control->client_has_left()) control->forget_client();
  control->write(board->read(0s));
  if (board->backlog() < kMostBacklog) board->write(control->read());
  return came;
}

void Server::Impl::nap(bool wakes_for_commands) const {
  const bool busy = line.active() || line.backlog() > 0 || board != nullptr;
  Duration longest = busy ? kBusyNap : kIdleNap;
  std::vector<pollfd> events;
  for (const auto& port : ports) {
    if (port->descriptor() < 0) longest = std::min(longest, kNoClientNap);
    if (!busy) events.push_back({port->descriptor(), POLLIN, 0});
  }
  if (commands && wakes_for_commands) commands->add_events(events);
  const timespec time{0, longest.count()};
  ppoll(events.data(), events.size(), &time, nullptr);
}

void Server::Impl::serve_request(const std::string& request) {
  // At speed 0, what a program has written before it asks goes first, however soon it asks.
  for (int i = 0; speed == 0 && i < kMostExchangesBeforeRequest && exchange(); ++i) continue;
  std::string reply;
  {
    const RunningRequest running(*this);
    reply = answer(request);
  }
  commands->reply(std::move(reply));
  line.take_back();
  line.set_gate(ClientLine::Gate::Open);
}

Server::Server(Bench& bench) : impl_(std::make_unique<Impl>(bench)) {}

Server::Server(Bench& bench, const std::filesystem::path& link) : Server(bench) {
  offer_terminal(link);
}

Server::~Server() = default;

void Server::offer_terminal(const std::filesystem::path& link) {
  impl_->ports.push_back(std::make_unique<Terminal>(link));
}

std::string Server::offer_rfc2217(std::string_view where) {
  auto listener = std::make_unique<Listener>(where);
  std::string url = "rfc2217://" + listener->address();
  impl_->ports.push_back(std::make_unique<StreamPort>(
      std::move(listener), [] { return std::make_unique<Rfc2217Session>(); }));
  return url;
}

void Server::offer_socket(const std::filesystem::path& path, Bus bus) {
  impl_->ports.push_back(
      std::make_unique<StreamPort>(std::make_unique<Listener>(path, SOCK_STREAM),
                                   [bus] { return std::make_unique<PlainSession>(bus); }));
}

void Server::offer_control(VirtualBoard& board, const std::filesystem::path& link) {
  impl_->control.emplace(link);
  impl_->board = &board;
}

void Server::offer_commands(const std::filesystem::path& path, Answer answer,
                            std::function<void(const InputError&)> on_late_error) {
  impl_->commands.emplace(path);
  impl_->answer = std::move(answer);
  impl_->on_late_error = std::move(on_late_error);
}

void Server::check_speed(double speed) {
  if (speed == 0 || (speed >= 1 && speed <= kFastest)) return;
  throw InputError(fmt::format("a speed is 0, or from 1 to {:g}", kFastest));
}

void Server::run(double speed, const std::function<bool()>& go_on) {
  check_speed(speed);
  Impl& server = *impl_;
  server.go_on = go_on;
  server.stopping = false;
  server.start_clock(speed);
  while (server.goes_on() && server.bench.now() < kLongestRun) {
    server.turn(true);
    if (!server.commands) continue;
    if (const auto request = server.commands->next_request()) server.serve_request(*request);
  }
}

}  // namespace bqemu
