#include "serve/stream_port.hpp"

#include <sys/socket.h>

#include <array>
#include <cerrno>

namespace bqemu {
namespace {

// What a client may leave unread, beyond the system's buffers.
constexpr std::size_t kMostUnsent = 65'536;

}  // namespace

bool StreamPort::feed(ClientLine& line) {
  if (client_ && has_ended_ && line.backlog() == 0 && !line.active() &&
      session_->outbox().empty()) {
    dismiss(line);
  }
  const bool came = is_talking() && receive(line);
  return admit(line) || came;
}

void StreamPort::write(std::string_view bytes) {
  if (!client_) return;
  if (session_->outbox().size() < kMostUnsent) session_->send(bytes);
  flush();
}

bool StreamPort::receive(ClientLine& line) {
  std::array<char, 4096> bytes{};
  const ssize_t count = recv(client_.get(), bytes.data(), bytes.size(), 0);
  if (count < 0 && (errno == EAGAIN || errno == EINTR)) return false;
  if (count > 0) {
    session_->take({bytes.data(), static_cast<std::size_t>(count)}, line);
  } else {
    has_ended_ = true;
    line.set_break(false, {});
  }
  flush();
  // Replies cannot be dropped as data is, so a client that only asks and never reads has to go.
  if (session_->outbox().size() >= 4 * kMostUnsent) dismiss(line);
  return true;
}

bool StreamPort::admit(ClientLine& line) {
  if (!listener_->descriptor().shows(POLLIN)) return false;
  // A client that has left is heard to its end first.
  if (is_talking() && client_.shows(POLLRDHUP)) return true;
  Descriptor newcomer = listener_->accept();
  if (!newcomer || is_talking()) return false;
  if (client_) dismiss(line);
  client_ = std::move(newcomer);
  session_ = make_session_();
  has_ended_ = false;
  return true;
}

void StreamPort::dismiss(ClientLine& line) {
  client_ = Descriptor();
  line.set_break(false, {});
  line.drop_replies();
}

void StreamPort::flush() {
  std::string& outbox = session_->outbox();
  if (outbox.empty()) return;
  const ssize_t sent = ::send(client_.get(), outbox.data(), outbox.size(), MSG_NOSIGNAL);
  if (sent > 0) outbox.erase(0, static_cast<std::size_t>(sent));
  if (sent < 0 && errno != EAGAIN && errno != EINTR) outbox.clear();
}

}  // namespace bqemu
