#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "bqemu/bench.hpp"

namespace bqemu {

class VirtualBoard;

/// Offers a UART whose TX and RX are both tied to a bench's wire. Its ports, and the links to
/// them, last as long as this object. Failures throw InputError.
class Server {
 public:
  /// Makes the reply to a request. It may use the bench, whose waits throw InputError once nobody
  /// wants the reply any more.
  using Answer = std::function<std::string(const std::string& request)>;

  static constexpr double kFastest = 10'000;
  static constexpr std::size_t kLongestRequest = 80 << 10;

  explicit Server(Bench& bench);

  /// With offer_terminal(link).
  Server(Bench& bench, const std::filesystem::path& link);
  ~Server();
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;

  /// Makes `link` lead to a pseudo-terminal.
  void offer_terminal(const std::filesystem::path& link);

  /// Listens at "PORT" on loopback, or at "ADDRESS:PORT". Port 0 takes a free one. Returns the URL.
  std::string offer_rfc2217(std::string_view where);

  /// Makes a Unix socket of plain bytes, for this user alone. On HDQ 0x00 is the break, on SDQ 0xF0
  /// is the reset, and any other byte is a bit.
  void offer_socket(const std::filesystem::path& path, Bus bus);

  /// Makes a Unix socket for ask_server(), likewise. Requests are answered one at a time. From now
  /// on an InputError from an action on the bench goes to `on_late_error`, and run() goes on.
  void offer_commands(const std::filesystem::path& path, Answer answer,
                      std::function<void(const InputError&)> on_late_error);

  /// Offers the control UART of the bench's board on a second terminal.
  void offer_control(VirtualBoard& board, const std::filesystem::path& link);

  /// Keeps simulated time at `speed` times the wall clock, or as near as the machine can, and calls
  /// `go_on` every few milliseconds until that returns false. At speed 0 time moves only with the
  /// clients' bytes and with requests. During a request `go_on` must not let time pass.
  void run(double speed, const std::function<bool()>& go_on);

  /// Throws unless run() takes this speed.
  static void check_speed(double speed);

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

/// Sends a request to the socket of Server::offer_commands(), and waits for the reply.
std::string ask_server(const std::filesystem::path& path, std::string_view request);

}  // namespace bqemu
