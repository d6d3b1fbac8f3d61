#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "serve/wire_uart.hpp"

namespace bqemu {

/// Our end of a pseudo-terminal, and a symbolic link to the clients' end. Nothing here blocks.
class Terminal {
 public:
  /// Replaces a link that a killed server left behind, and refuses any other file.
  explicit Terminal(const std::filesystem::path& link);
  ~Terminal();
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;

  /// To wait on for input. Negative while there is no client, when waiting would not block.
  int descriptor() const { return has_client_ ? master_ : -1; }

  /// What the client has set.
  UartFormat format() const;

  std::string read();

  /// As with a real port, what no client has room for is lost.
  void write(std::string_view bytes);

 private:
  void notice_client();
  void discard_unread() const;

  std::filesystem::path link_, device_;
  int master_ = -1;
  bool has_client_ = false;
};

}  // namespace bqemu
