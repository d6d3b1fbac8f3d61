#include "serve/network_port.hpp"

#include <fmt/format.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <charconv>
#include <memory>
#include <system_error>

#include "bqemu/error.hpp"
#include "text/text.hpp"

namespace bqemu {
namespace {

constexpr std::string_view kLoopback = "127.0.0.1";

// What a client may leave unread, beyond the system's buffers.
constexpr std::size_t kMostUnsent = 65'536;

struct Endpoint {
  std::string host, port;  // an IPv6 address is in brackets
};

[[noreturn]] void refuse_endpoint(std::string_view where) {
  throw InputError(quote(where) +
                   " is no place to listen: give a port from 0 to 65535, or a numeric address and "
                   "a port, such as 127.0.0.1:2217");
}

Endpoint split_endpoint(std::string_view where) {
  const std::size_t colon = where.rfind(':');
  const bool has_host = colon != std::string_view::npos;
  const std::string_view host = has_host ? where.substr(0, colon) : kLoopback;
  const std::string port(has_host ? where.substr(colon + 1) : where);
  std::uint16_t number = 0;
  const auto [end, error] = std::from_chars(port.data(), port.data() + port.size(), number);
  if (error != std::errc{} || *end != '\0' || host.empty()) refuse_endpoint(where);
  return {std::string(host == "localhost" ? kLoopback : host), port};
}

void enable(int socket, int level, int option) {
  const int on = 1;
  setsockopt(socket, level, option, &on, sizeof on);
}

std::string bound_port(int socket) {
  sockaddr_storage storage{};
  auto* address = reinterpret_cast<sockaddr*>(&storage);
  socklen_t size = sizeof storage;
  std::array<char, NI_MAXSERV> port{};
  getsockname(socket, address, &size);
  getnameinfo(address, size, nullptr, 0, port.data(), port.size(), NI_NUMERICSERV);
  return port.data();
}

}  // namespace

NetworkPort::NetworkPort(std::string_view where) {
  const auto [host, port] = split_endpoint(where);
  const bool is_ipv6 = host.starts_with('[') && host.ends_with(']');
  const addrinfo hints{.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV,
                       .ai_family = is_ipv6 ? AF_INET6 : AF_INET,
                       .ai_socktype = SOCK_STREAM};
  const std::string bare_host = is_ipv6 ? host.substr(1, host.size() - 2) : host;
  addrinfo* found = nullptr;
  if (getaddrinfo(bare_host.c_str(), port.c_str(), &hints, &found) != 0) refuse_endpoint(where);
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> address(found, freeaddrinfo);

  listener_ = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (listener_ >= 0) enable(listener_, SOL_SOCKET, SO_REUSEADDR);
  if (listener_ < 0 || bind(listener_, address->ai_addr, address->ai_addrlen) != 0 ||
      listen(listener_, SOMAXCONN) != 0) {
    const std::string cause = std::generic_category().message(errno);
    close(listener_);
    throw InputError(fmt::format("cannot listen on {}:{}: {}", host, port, cause));
  }
  url_ = fmt::format("rfc2217://{}:{}", host, bound_port(listener_));
}

NetworkPort::~NetworkPort() {
  if (client_ >= 0) close(client_);
  close(listener_);
}

void NetworkPort::feed(WireUart& uart) {
  if (client_ >= 0) receive(uart);
  const int newcomer = accept4(listener_, nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
  if (newcomer < 0) return;
  if (client_ >= 0) receive(uart);  // it may have just left
  if (client_ >= 0) {
    close(newcomer);
    return;
  }
  client_ = newcomer;
  session_ = {};
  enable(client_, IPPROTO_TCP, TCP_NODELAY);
}

void NetworkPort::write(std::string_view bytes) {
  if (client_ < 0) return;
  if (session_.outbox().size() < kMostUnsent) session_.send(bytes);
  flush();
}

void NetworkPort::receive(WireUart& uart) {
  std::array<char, 4096> bytes{};
  const ssize_t count = recv(client_, bytes.data(), bytes.size(), 0);
  if (count < 0 && (errno == EAGAIN || errno == EINTR)) return;
  if (count > 0) session_.take({bytes.data(), static_cast<std::size_t>(count)}, uart);
  flush();
  // Replies cannot be dropped as data is, so a client that only asks and never reads has to go.
  if (count > 0 && session_.outbox().size() < 2 * kMostUnsent) return;
  close(client_);
  client_ = -1;
  uart.set_break(false, {});
  uart.drop_replies();
}

void NetworkPort::flush() {
  std::string& outbox = session_.outbox();
  if (outbox.empty()) return;
  const ssize_t sent = ::send(client_, outbox.data(), outbox.size(), MSG_NOSIGNAL);
  if (sent > 0) outbox.erase(0, static_cast<std::size_t>(sent));
}

}  // namespace bqemu
