#include "serve/listener.hpp"

#include <fmt/format.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <array>
#include <cerrno>
#include <charconv>
#include <memory>
#include <system_error>

#include "bqemu/error.hpp"

namespace bqemu {
namespace {

constexpr std::string_view kLoopback = "127.0.0.1";
constexpr int kSocketFlags = SOCK_NONBLOCK | SOCK_CLOEXEC;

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

sockaddr_un unix_address(const std::filesystem::path& path) {
  sockaddr_un address{.sun_family = AF_UNIX};
  constexpr std::size_t kLongest = sizeof address.sun_path - 1;
  // An empty path would name an abstract socket, which has no owner.
  if (path.empty()) throw InputError("a socket needs a path");
  if (path.native().size() > kLongest) {
    throw InputError({path.string()},
                     fmt::format("a socket's path has at most {} bytes: give a shorter one, or a "
                                 "relative one",
                                 kLongest));
  }
  path.native().copy(address.sun_path, kLongest);
  return address;
}

// A datagram socket cannot connect to a server, so this look disturbs none.
bool is_abandoned_socket(const std::filesystem::path& path) {
  struct stat file{};
  return lstat(path.c_str(), &file) == 0 && S_ISSOCK(file.st_mode) && file.st_uid == geteuid() &&
         !connect_to(path, SOCK_DGRAM) && errno == ECONNREFUSED;
}

}  // namespace

Listener::Listener(std::string_view where) {
  const auto [host, port] = split_endpoint(where);
  const bool is_ipv6 = host.starts_with('[') && host.ends_with(']');
  const addrinfo hints{.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV,
                       .ai_family = is_ipv6 ? AF_INET6 : AF_INET,
                       .ai_socktype = SOCK_STREAM};
  const std::string bare_host = is_ipv6 ? host.substr(1, host.size() - 2) : host;
  addrinfo* found = nullptr;
  if (getaddrinfo(bare_host.c_str(), port.c_str(), &hints, &found) != 0) refuse_endpoint(where);
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> address(found, freeaddrinfo);

  socket_ = Descriptor(socket(address->ai_family, SOCK_STREAM | kSocketFlags, 0));
  if (socket_) enable(socket_.get(), SOL_SOCKET, SO_REUSEADDR);
  if (!socket_ || bind(socket_.get(), address->ai_addr, address->ai_addrlen) != 0 ||
      listen(socket_.get(), SOMAXCONN) != 0) {
    const std::string cause = std::generic_category().message(errno);
    throw InputError(fmt::format("cannot listen on {}:{}: {}", host, port, cause));
  }
  address_ = fmt::format("{}:{}", host, bound_port(socket_.get()));
}

Listener::Listener(const std::filesystem::path& path, int type) {
  const sockaddr_un address = unix_address(path);
  if (is_abandoned_socket(path)) unlink(path.c_str());
  socket_ = Descriptor(socket(AF_UNIX, type | kSocketFlags, 0));
  // The file is born with the socket's mode.
  if (!socket_ || fchmod(socket_.get(), S_IRUSR | S_IWUSR) != 0 ||
      bind(socket_.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0 ||
      listen(socket_.get(), SOMAXCONN) != 0) {
    const int error = errno;
    throw InputError({path.string()},
                     error == EADDRINUSE
                         ? "this exists already: remove it, or choose another path"
                         : "cannot make the socket: " + std::generic_category().message(error));
  }
  lstat(path.c_str(), &file_);
  path_ = std::filesystem::absolute(path);
}

Listener::~Listener() {
  struct stat now{};
  if (lstat(path_.c_str(), &now) == 0 && now.st_dev == file_.st_dev && now.st_ino == file_.st_ino) {
    unlink(path_.c_str());
  }
}

Descriptor Listener::accept() const {
  Descriptor client(accept4(socket_.get(), nullptr, nullptr, kSocketFlags));
  if (client && path_.empty()) enable(client.get(), IPPROTO_TCP, TCP_NODELAY);
  return client;
}

Descriptor connect_to(const std::filesystem::path& path, int type) {
  const sockaddr_un address = unix_address(path);
  Descriptor client(socket(AF_UNIX, type | SOCK_CLOEXEC, 0));
  if (client &&
      connect(client.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
    const int error = errno;
    client = Descriptor();
    errno = error;
  }
  return client;
}

}  // namespace bqemu
