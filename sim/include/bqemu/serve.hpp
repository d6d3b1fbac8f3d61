#pragma once

#include <filesystem>
#include <functional>
#include <memory>

#include "bqemu/bench.hpp"

namespace bqemu {

class VirtualBoard;

/// Puts a bench's wire on a pseudo-terminal, as a UART whose TX and RX are both tied to it.
/// The links to the terminals last as long as this object. Failures throw InputError.
class Server {
 public:
  static constexpr double kFastest = 10'000;

  Server(Bench& bench, const std::filesystem::path& link);
  ~Server();
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;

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
