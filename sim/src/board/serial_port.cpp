#include <fcntl.h>
#include <linux/serial.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "bqemu/board.hpp"
#include "bqemu/error.hpp"

namespace bqemu {
namespace {

std::string open_failure(int error) {
  switch (error) {
    case ENOENT:
    case ENODEV:
    case ENXIO: return "no such device; is the board plugged in?";
    case EACCES:
    case EPERM: return "no permission to use it; join the group that owns it, usually dialout";
    case EBUSY:
    case EWOULDBLOCK: return "another program is using it";
    case EISDIR:
    case ENOTTY: return "not a serial port";
    default: return std::strerror(error);
  }
}

// An FTDI port otherwise holds each reply for 16 ms. Other drivers may refuse, which does no harm.
void ask_for_low_latency(int descriptor) {
  serial_struct port{};
  if (ioctl(descriptor, TIOCGSERIAL, &port) != 0) return;
  port.flags |= ASYNC_LOW_LATENCY;
  ioctl(descriptor, TIOCSSERIAL, &port);
}

bool configure(int descriptor) {
  termios mode{};
  if (tcgetattr(descriptor, &mode) != 0 || flock(descriptor, LOCK_EX | LOCK_NB) != 0) return false;
  ask_for_low_latency(descriptor);
  cfmakeraw(&mode);
  mode.c_cflag = (mode.c_cflag | CLOCAL | CREAD) & ~(CSTOPB | CRTSCTS);
  mode.c_iflag &= ~IXOFF;
  return cfsetspeed(&mode, B115200) == 0 && tcsetattr(descriptor, TCSANOW, &mode) == 0 &&
         tcflush(descriptor, TCIFLUSH) == 0;
}

class SerialPort final : public ControlLink {
 public:
  explicit SerialPort(const std::filesystem::path& device)
      : name_(device.string()),
        descriptor_(open(device.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) {
    if (descriptor_ >= 0 && configure(descriptor_)) return;
    const std::string cause = open_failure(errno);
    if (descriptor_ >= 0) close(descriptor_);
    throw InputError({name_}, cause);
  }

  ~SerialPort() override { close(descriptor_); }
  SerialPort(const SerialPort&) = delete;
  SerialPort& operator=(const SerialPort&) = delete;

  std::string name() const override { return name_; }

  // A port too full to take a whole frame has no board behind it, which the time-out reports.
  void write(std::string_view characters) override {
    if (::write(descriptor_, characters.data(), characters.size()) < 0) check_still_there();
  }

  std::string read(Duration timeout) override {
    const auto wait = std::chrono::ceil<std::chrono::milliseconds>(std::max(timeout, Duration{0}));
    pollfd request{descriptor_, POLLIN, 0};
    if (poll(&request, 1, static_cast<int>(wait.count())) <= 0) return {};
    std::array<char, 4096> buffer{};
    const ssize_t count = ::read(descriptor_, buffer.data(), buffer.size());
    if (count > 0) return {buffer.data(), static_cast<std::size_t>(count)};
    if (count == 0) errno = EIO;
    check_still_there();
    return {};
  }

  Duration now() const override { return std::chrono::steady_clock::now().time_since_epoch(); }

 private:
  void check_still_there() const {
    if (errno != EAGAIN && errno != EINTR) throw BusError(name_ + ": the board was disconnected");
  }

  std::string name_;
  int descriptor_;
};

}  // namespace

std::unique_ptr<ControlLink> open_serial_port(const std::filesystem::path& device) {
  return std::make_unique<SerialPort>(device);
}

}  // namespace bqemu
