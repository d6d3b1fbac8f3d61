#pragma once

#include <filesystem>
#include <list>
#include <optional>
#include <string>
#include <vector>

#include "serve/client_line.hpp"
#include "serve/listener.hpp"

namespace bqemu {

/// Takes one request from each connection, and sends it one reply. Nothing here blocks.
/// The socket carries packets, so a request comes whole or not at all, and a client that has mixed
/// this socket up with the bus's cannot connect.
class CommandPort {
 public:
  explicit CommandPort(const std::filesystem::path& path);

  /// To wait on.
  void add_events(std::vector<pollfd>& events) const;

  /// The oldest request whose client is still there. reply() must follow.
  std::optional<std::string> next_request();

  bool client_has_left() const { return asking_->socket.shows(POLLHUP); }
  void reply(std::string text);

 private:
  struct Client {
    Descriptor socket;
    WallClock::time_point last_heard = WallClock::now();
    std::optional<std::string> reply;
    std::size_t sent = 0;

    void send_reply();
  };

  Listener listener_;
  std::list<Client> clients_;
  Client* asking_ = nullptr;
};

}  // namespace bqemu
