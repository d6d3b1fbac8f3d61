#pragma once

#include <sys/inotify.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "support/descriptor.hpp"

namespace bqemu {

/// Follows who opens, writes and closes a pseudo-terminal. A hang-up alone does not show a client
/// that is replaced between two looks. Where the system has no such events, this sees nothing.
class ClientWatch {
 public:
  void watch(const std::filesystem::path& device) const {
    inotify_add_watch(events_.get(), device.c_str(), IN_OPEN | IN_CLOSE | IN_MODIFY);
  }

  /// To wait on for the next event. Negative if there will be none.
  int descriptor() const { return events_.get(); }

  void catch_up() {
    for (inotify_event event{}; read(events_.get(), &event, sizeof event) > 0;) {
      if ((event.mask & IN_OPEN) != 0) {
        ++clients_;
        replaced_ = replaced_ || closed_;
      }
      if ((event.mask & IN_CLOSE) != 0) clients_ = std::max(clients_ - 1, 0);
      if ((event.mask & IN_CLOSE_WRITE) != 0 && clients_ == 0) closed_ = true;
      if ((event.mask & IN_MODIFY) != 0) (replaced_ ? newcomer_wrote_ : wrote_) = true;
    }
  }

  /// The last client has closed the terminal, and another has opened it.
  bool replaced() const { return replaced_; }

  /// Whether what has been read last, and what is unread, cannot be a newcomer's.
  bool bytes_are_old() const { return !replaced_ || (wrote_ && !newcomer_wrote_); }

  void note_all_read() { wrote_ = false; }

  /// Events of one kind may be merged, so the count needs this to stay right.
  void note_hang_up() { clients_ = 0; }

  /// The departure has been dealt with.
  void start_over() { closed_ = replaced_ = wrote_ = newcomer_wrote_ = false; }

 private:
  Descriptor events_{inotify_init1(IN_NONBLOCK | IN_CLOEXEC)};
  int clients_ = 0;
  bool closed_ = false, replaced_ = false, wrote_ = false, newcomer_wrote_ = false;
};

}  // namespace bqemu
