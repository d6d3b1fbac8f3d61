#include <fmt/format.h>

#include <algorithm>

#include "serve/server_impl.hpp"

namespace bqemu {
namespace {

// Wall time.
constexpr std::chrono::milliseconds kLookPeriod{1}, kSilenceAfterTransfer{100};
constexpr std::chrono::seconds kLongestWaitForBus{5};

// Simulated time between actions that ask the wall clock.
constexpr Duration kShortestStride = std::chrono::microseconds{100};
constexpr Duration kLongestStride = std::chrono::seconds{2};

}  // namespace

Server::Impl::RunningRequest::RunningRequest(Impl& server) : server_(server) {
  // At speed 0 a byte's time must not depend on when it arrives, so it waits for the request's end.
  if (server.speed == 0) server.line.set_gate(ClientLine::Gate::Shut);
  server.bench.attach(*this);
  look_in(kShortestStride);
}

Server::Impl::RunningRequest::~RunningRequest() {
  server_.bench.detach(*this);
}

// The UART drives from actions, so this is the request's own host.
void Server::Impl::RunningRequest::before_pulse() {
  if (has_bus_) return;
  awaits_bus_ = true;
  server_.line.set_gate(ClientLine::Gate::UntilBreak);
  const auto latest = WallClock::now() + kLongestWaitForBus;
  // The first exchange hears from a client that has only seemed silent.
  for (server_.exchange(); !server_.line.between_transfers(kSilenceAfterTransfer);) {
    if (WallClock::now() > latest) {
      throw InputError(fmt::format("the host program has kept the bus for {} s: use 'peek'",
                                   kLongestWaitForBus.count()));
    }
    server_.turn(false);
  }
  server_.line.lend();
  awaits_bus_ = false;
  has_bus_ = true;
}

// A loop of statements may take no simulated time at all.
void Server::Impl::RunningRequest::statement_began(Duration /*time*/, const Location& /*where*/,
                                                   std::string_view /*text*/) {
  look_if_due();
}

// The stride follows the cost of simulated time, which varies by a factor of 100,000.
void Server::Impl::RunningRequest::look_in(Duration period) {
  server_.bench.at(server_.bench.now() + period, [this, period, alive = std::weak_ptr(alive_)] {
    if (alive.expired()) return;
    look_in(std::clamp(look_if_due() ? period / 2 : period * 2, kShortestStride, kLongestStride));
  });
}

bool Server::Impl::RunningRequest::look_if_due() {
  if (awaits_bus_ || WallClock::now() - last_look_ < kLookPeriod) return awaits_bus_;
  if (!server_.goes_on()) throw InputError("the server is stopping");
  if (server_.commands->client_has_left()) throw InputError("nobody waits for the answer");
  server_.exchange();
  last_look_ = WallClock::now();
  return true;
}

}  // namespace bqemu
