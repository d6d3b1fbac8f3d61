#include <fcntl.h>
#include <linux/serial.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <utility>

#include "bqemu/error.hpp"
#include "bqemu/serial_host.hpp"
#include "support/descriptor.hpp"

namespace bqemu {
namespace {

std::string open_failure(int error, const std::string& what) {
  switch (error) {
    case ENOENT:
    case ENODEV:
    case ENXIO: return "no such device; is the " + what + " plugged in?";
    case EACCES:
    case EPERM:
      return "no permission to use it; join the group that owns it, usually dialout or plugdev";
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

speed_t speed_code(int baud) {
  switch (baud) {
    case 9600: return B9600;
    case 57600: return B57600;
    case 115200: return B115200;
    default: throw InputError("a serial port runs at 9600, 57600 or 115200 baud here");
  }
}

class SerialDevice final : public SerialLink {
 public:
  SerialDevice(const std::filesystem::path& device, std::string what)
      : name_(device.string()),
        what_(std::move(what)),
        descriptor_(open(device.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) {
    if (descriptor_ && configure()) return;
    const std::string cause = open_failure(errno, what_);
    throw InputError({name_}, cause);
  }

  std::string name() const override { return name_; }

  // A port too full to take these few bytes has nothing behind it, which the time-out reports.
  void write(std::string_view bytes, const SerialFormat& format) override {
    if (format != format_ && !set_format(format)) check_still_there();
    if (::write(descriptor_.get(), bytes.data(), bytes.size()) < 0) check_still_there();
  }

  std::string read(Duration timeout) override {
    const auto wait = std::chrono::ceil<std::chrono::milliseconds>(std::max(timeout, Duration{0}));
    pollfd request{descriptor_.get(), POLLIN, 0};
    if (poll(&request, 1, static_cast<int>(wait.count())) <= 0) return {};
    std::array<char, 4096> buffer{};
    const ssize_t count = ::read(descriptor_.get(), buffer.data(), buffer.size());
    if (count > 0) return {buffer.data(), static_cast<std::size_t>(count)};
    if (count == 0) errno = EIO;
    check_still_there();
    return {};
  }

  Duration now() const override { return std::chrono::steady_clock::now().time_since_epoch(); }

 private:
  bool configure() {
    if (tcgetattr(descriptor_.get(), &mode_) != 0 ||
        flock(descriptor_.get(), LOCK_EX | LOCK_NB) != 0) {
      return false;
    }
    ask_for_low_latency(descriptor_.get());
    cfmakeraw(&mode_);
    mode_.c_cflag = (mode_.c_cflag | CLOCAL | CREAD) & ~CRTSCTS;
    mode_.c_iflag &= ~(IXOFF | IGNPAR | INPCK);  // a frame without its stop bit must arrive too
    return set_format({}) && tcflush(descriptor_.get(), TCIFLUSH) == 0;
  }

  bool set_format(const SerialFormat& format) {
    mode_.c_cflag = format.stop_bits == 2 ? mode_.c_cflag | CSTOPB : mode_.c_cflag & ~CSTOPB;
    if (cfsetspeed(&mode_, speed_code(format.baud)) != 0) return false;
    if (tcsetattr(descriptor_.get(), TCSANOW, &mode_) != 0) return false;
    format_ = format;
    return true;
  }

  void check_still_there() const {
    if (errno == EAGAIN || errno == EINTR) return;
    throw LinkError(name_ + ": the " + what_ + " was disconnected");
  }

  std::string name_, what_;
  Descriptor descriptor_;
  termios mode_{};
  SerialFormat format_;
};

}  // namespace

std::unique_ptr<SerialLink> open_serial_link(const std::filesystem::path& device,
                                             const std::string& what) {
  return std::make_unique<SerialDevice>(device, what);
}

}  // namespace bqemu
