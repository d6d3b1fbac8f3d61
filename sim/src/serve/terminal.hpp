#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "serve/client_watch.hpp"
#include "serve/served_port.hpp"

namespace bqemu {

/// Our end of a pseudo-terminal, and a symbolic link to the clients' end. Nothing here blocks.
class Terminal final : public ServedPort {
 public:
  /// Replaces a link that a killed server left behind, and refuses any other file.
  explicit Terminal(const std::filesystem::path& link);
  ~Terminal() override;
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;

  /// Negative while there is no client, when waiting would not block.
  int descriptor() const override { return has_client_ ? master_ : -1; }

  /// It may have been replaced already. Ask before each write().
  bool client_has_left();

  /// Drops what it has left unread.
  void forget_client();

  void notice_departure(ClientLine& line) override { pass_on({}, line); }
  bool feed(ClientLine& line) override;
  std::string read();
  void write(std::string_view bytes) override;

 private:
  /// What the client has set. A pseudo-terminal always has 8 data bits and no parity.
  UartFormat format() const;

  std::string take_bytes() const;
  void pass_on(std::string bytes, ClientLine& line);

  std::filesystem::path link_, device_;
  int master_ = -1;
  bool has_client_ = false;
  ClientWatch watch_;
};

}  // namespace bqemu
