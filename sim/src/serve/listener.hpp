#pragma once

#include <sys/stat.h>

#include <filesystem>
#include <string>
#include <string_view>

#include "support/descriptor.hpp"

namespace bqemu {

/// A socket that listens. Nothing here blocks, and failures throw InputError.
class Listener {
 public:
  /// TCP, at "PORT" on loopback or at "ADDRESS:PORT". Port 0 takes a free one.
  explicit Listener(std::string_view where);

  /// A Unix socket of this type, for this user alone, which goes with this object. It replaces a
  /// socket that a killed program of the user's has left behind, and refuses any other file.
  Listener(const std::filesystem::path& path, int type);

  ~Listener();
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;

  const Descriptor& descriptor() const { return socket_; }

  /// For TCP: "127.0.0.1:2217"
  const std::string& address() const { return address_; }

  /// None if no client is waiting.
  Descriptor accept() const;

 private:
  Descriptor socket_;
  std::string address_;
  std::filesystem::path path_;
  struct stat file_{};
};

/// To a Unix socket of this type. None on failure, and then errno says why.
Descriptor connect_to(const std::filesystem::path& path, int type);

}  // namespace bqemu
