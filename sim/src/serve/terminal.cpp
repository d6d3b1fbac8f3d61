#include "serve/terminal.hpp"

// termios2, unlike the C library's termios, gives any speed as a number.
#include <asm/termbits.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "bqemu/error.hpp"

namespace bqemu {
namespace {

namespace fs = std::filesystem;

// A terminal's default would echo each reply back to us, for ever.
bool make_raw(int master) {
  termios2 settings{};
  if (ioctl(master, TCGETS2, &settings) != 0) return false;
  settings.c_iflag = settings.c_oflag = settings.c_lflag = 0;
  settings.c_cc[VMIN] = 1;
  settings.c_cc[VTIME] = 0;
  return ioctl(master, TCSETS2, &settings) == 0;
}

bool is_stale_link(const fs::path& link, const fs::path& our_device) {
  std::error_code error;
  const fs::path target = fs::read_symlink(link, error);
  return !error && target.parent_path() == our_device.parent_path() &&
         (target == our_device || !fs::exists(target, error));
}

}  // namespace

Terminal::Terminal(const fs::path& link)
    : link_(link), master_(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) {
  const auto fail = [&](const std::string& cause) { throw InputError({link.string()}, cause); };
  std::array<char, 64> name{};
  const int master = master_.get();
  if (!master_ || grantpt(master) != 0 || unlockpt(master) != 0 ||
      ptsname_r(master, name.data(), name.size()) != 0 || !make_raw(master)) {
    fail("cannot make a pseudo-terminal: " + std::generic_category().message(errno));
  }
  device_ = name.data();
  forget_client();  // after one close the terminal reports that it has no client
  watch_.watch(device_);

  std::error_code error;
  if (is_stale_link(link, device_)) fs::remove(link, error);
  fs::create_symlink(device_, link, error);
  if (error == std::errc::file_exists)
    fail("this exists already: remove it, or choose another path");
  if (error) fail("cannot make the link: " + error.message());
}

Terminal::~Terminal() {
  std::error_code ignored;
  if (fs::read_symlink(link_, ignored) == device_) fs::remove(link_, ignored);
}

UartFormat Terminal::format() const {
  termios2 settings{};
  ioctl(master_.get(), TCGETS2, &settings);
  return {settings.c_ospeed, (settings.c_cflag & CSTOPB) != 0 ? 2.0 : 1.0};
}

bool Terminal::feed(ClientLine& line) {
  const std::string bytes = read();
  pass_on(bytes, line);
  return !bytes.empty();
}

// We look for a departure after reading, as the bytes may be a newcomer's already.
void Terminal::pass_on(std::string bytes, ClientLine& line) {
  const bool left = client_has_left() || (!has_client_ && !bytes.empty());
  if (left) {
    // What the old client has written still goes out, as a real port's close() sees to.
    while (watch_.bytes_are_old()) {
      line.send(std::exchange(bytes, {}), format());
      bytes = take_bytes();
      watch_.catch_up();
      if (bytes.empty()) break;
    }
    line.drop_replies();
    forget_client();
  }
  if (!bytes.empty()) line.send(bytes, format());
}

std::string Terminal::take_bytes() const {
  std::array<char, 4096> bytes{};
  const ssize_t count = ::read(master_.get(), bytes.data(), bytes.size());
  return {bytes.data(), count > 0 ? static_cast<std::size_t>(count) : 0};
}

std::string Terminal::read() {
  std::string bytes = take_bytes();
  if (bytes.empty()) watch_.note_all_read();
  return bytes;
}

void Terminal::write(std::string_view bytes) {
  if (!has_client_ || bytes.empty()) return;
  [[maybe_unused]] const ssize_t taken = ::write(master_.get(), bytes.data(), bytes.size());
}

bool Terminal::client_has_left() {
  watch_.catch_up();
  pollfd state{master_.get(), POLLIN, 0};
  poll(&state, 1, 0);
  const bool had_client = std::exchange(has_client_, (state.revents & POLLHUP) == 0);
  if (!has_client_) watch_.note_hang_up();
  watch_.catch_up();
  return watch_.replaced() || (!has_client_ && (had_client || (state.revents & POLLIN) != 0));
}

// A real port starts empty for each client; a pseudo-terminal has to be emptied.
void Terminal::forget_client() {
  watch_.start_over();
  const Descriptor our_end(open(device_.c_str(), O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  if (our_end) ioctl(our_end.get(), TCFLSH, TCIFLUSH);
}

}  // namespace bqemu
