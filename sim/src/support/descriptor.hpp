#pragma once

#include <poll.h>
#include <unistd.h>

#include <utility>

namespace bqemu {

/// Owns a file descriptor, or none.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }

  int get() const { return number_; }
  explicit operator bool() const { return number_ >= 0; }

  /// Whether poll() reports one of these events right now.
  bool shows(short events) const {
    pollfd state{number_, events, 0};
    return poll(&state, 1, 0) > 0 && (state.revents & events) != 0;
  }

 private:
  int number_;
};

}  // namespace bqemu
