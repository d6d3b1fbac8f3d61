#include "serve/command_port.hpp"

#include <fmt/format.h>
#include <sys/socket.h>

#include <cerrno>
#include <system_error>

#include "bqemu/serve.hpp"

namespace bqemu {
namespace {

// More wait to be accepted.
constexpr std::size_t kMostAskers = 64;

// For a client that sends no request, or takes no more of its reply.
constexpr std::chrono::seconds kPatience{10};

// Each packet of a reply starts with one of these.
constexpr char kMoreFollows = '+', kLastPacket = '.';
constexpr std::size_t kPacketText = 16'384;

// The packet's true size, which may be more than `packet` has taken.
ssize_t receive_packet(const Descriptor& socket, std::string& packet, std::size_t most) {
  packet.resize(most);
  const ssize_t size = recv(socket.get(), packet.data(), most, MSG_TRUNC);
  packet.resize(size > 0 ? std::min(static_cast<std::size_t>(size), most) : 0);
  return size;
}

std::string why_no_server(int error) {
  if (error == EPROTOTYPE) return "this is another socket: give the path that follows --commands";
  const std::string cause = std::generic_category().message(error);
  if (error != ENOENT && error != ECONNREFUSED) return "cannot connect: " + cause;
  return fmt::format("no server is here ({}): start one with 'serve --commands'", cause);
}

}  // namespace

CommandPort::CommandPort(const std::filesystem::path& path) : listener_(path, SOCK_SEQPACKET) {}

void CommandPort::add_events(std::vector<pollfd>& events) const {
  if (clients_.size() < kMostAskers) events.push_back({listener_.descriptor().get(), POLLIN, 0});
  for (const Client& client : clients_) {
    events.push_back({client.socket.get(), static_cast<short>(client.reply ? POLLOUT : POLLIN), 0});
  }
}

std::optional<std::string> CommandPort::next_request() {
  while (clients_.size() < kMostAskers) {
    Descriptor socket = listener_.accept();
    if (!socket) break;
    clients_.push_back({std::move(socket)});
  }
  clients_.remove_if([](Client& client) {
    if (client.reply) client.send_reply();
    if (!client.socket || client.socket.shows(POLLHUP)) return true;
    if (!client.reply && client.socket.shows(POLLIN)) return false;
    return WallClock::now() - client.last_heard > kPatience;
  });
  for (Client& client : clients_) {
    if (client.reply || !client.socket.shows(POLLIN)) continue;
    std::string request;
    const ssize_t size = receive_packet(client.socket, request, Server::kLongestRequest);
    if (size > 0 && size == std::ssize(request)) {
      asking_ = &client;
      return request;
    }
    client.socket = Descriptor();
  }
  return std::nullopt;
}

void CommandPort::reply(std::string text) {
  asking_->reply = std::move(text);
  asking_->send_reply();
  asking_ = nullptr;
}

void CommandPort::Client::send_reply() {
  while (socket) {
    const bool is_last = reply->size() - sent <= kPacketText;
    const std::string packet =
        (is_last ? kLastPacket : kMoreFollows) + reply->substr(sent, kPacketText);
    if (send(socket.get(), packet.data(), packet.size(), MSG_NOSIGNAL) < 0) return;
    sent += kPacketText;
    last_heard = WallClock::now();
    if (is_last) socket = Descriptor();
  }
}

std::string ask_server(const std::filesystem::path& path, std::string_view request) {
  const auto fail = [&](const std::string& cause) { throw InputError({path.string()}, cause); };
  if (request.empty() || request.size() > Server::kLongestRequest) {
    fail(fmt::format("a request has from 1 to {} bytes", Server::kLongestRequest));
  }
  const Descriptor server = connect_to(path, SOCK_SEQPACKET);
  if (!server) fail(why_no_server(errno));
  if (send(server.get(), request.data(), request.size(), MSG_NOSIGNAL) < 0) {
    fail("cannot send: " + std::generic_category().message(errno));
  }
  std::string reply, packet;
  do {
    while (receive_packet(server, packet, 1 + kPacketText) < 0 && errno == EINTR) continue;
    if (packet.empty()) fail("the server stopped before it had answered");
    reply.append(packet, 1);
  } while (packet.front() == kMoreFollows);
  return reply;
}

}  // namespace bqemu
