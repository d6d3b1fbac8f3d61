#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "bqemu/board_virtual.hpp"
#include "bqemu/serve.hpp"
#include "serve/command_port.hpp"
#include "serve/terminal.hpp"

namespace bqemu {

/// The ports, and the time that passes between looks at them.
struct Server::Impl {
  class RunningRequest;

  explicit Impl(Bench& on);

  void start_clock(double times_wall_clock);

  /// Lets the time pass that is due, and serves the ports. Naps if nothing is to do.
  void turn(bool wakes_for_commands);

  /// Between the ports and the line. True if a client has done anything.
  bool exchange();

  /// Tells of an error that an earlier statement has left for later, and goes on.
  void wait(Duration time);

  bool advance();
  void nap(bool wakes_for_commands) const;
  void serve_request(const std::string& request);
  bool goes_on() { return !(stopping = stopping || !go_on()); }

  Bench& bench;
  ClientLine& line;
  std::vector<std::unique_ptr<ServedPort>> ports;
  VirtualBoard* board = nullptr;
  std::optional<Terminal> control;

  std::optional<CommandPort> commands;
  Answer answer;
  std::function<void(const InputError&)> on_late_error;

  std::function<bool()> go_on;
  bool stopping = false;
  double speed = 1;
  WallClock::time_point wall_start;
  Duration start{};
};

/// While a request runs, this keeps the server alive, and shares the wire between the request and
/// the client. It stops the request with an InputError if nobody waits for it any more.
class Server::Impl::RunningRequest final : public Observer {
 public:
  explicit RunningRequest(Impl& server);
  ~RunningRequest() override;
  RunningRequest(const RunningRequest&) = delete;
  RunningRequest& operator=(const RunningRequest&) = delete;

  void wire_changed(Duration /*time*/, const WireState& /*wire*/) override {}
  void before_pulse() override;
  void statement_began(Duration time, const Location& where, std::string_view text) override;

 private:
  void look_in(Duration period);
  bool look_if_due();

  Impl& server_;
  std::shared_ptr<int> alive_ = std::make_shared<int>();  // for actions that outlive this
  WallClock::time_point last_look_ = WallClock::now();
  bool awaits_bus_ = false, has_bus_ = false;
};

}  // namespace bqemu
