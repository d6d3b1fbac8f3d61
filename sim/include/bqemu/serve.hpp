#pragma once

#include <filesystem>
#include <functional>
#include <memory>

#include "bqemu/bench.hpp"

namespace bqemu {

class VirtualBoard;

/// Offers a UART whose TX and RX are both tied to a bench's wire. Its ports, and the links to
/// them, last as long as this object. Failures throw InputError.
class Server {
 public:
  static constexpr double kFastest = 10'000;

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

  /// Offers the control UART of the bench's board on a second terminal.
  void offer_control(VirtualBoard& board, const std::filesystem::path& link);

  /// Keeps simulated time at `speed` times the wall clock, or as near as the machine can, and calls
  /// `go_on` every few milliseconds until that returns false.
  void run(double speed, const std::function<bool()>& go_on);

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace bqemu
