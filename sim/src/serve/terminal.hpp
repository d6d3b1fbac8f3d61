#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "serve/client_watch.hpp"
#include "serve/served_port.hpp"
#include "support/descriptor.hpp"

namespace bqemu {

/// Our end of a pseudo-terminal, and a symbolic link to the clients' end. Nothing here blocks.
class Terminal final : public ServedPort {
 public:
  /// Replaces a link that a killed server left behind, and refuses any other file.
  explicit Terminal(const std::filesystem::path& link);
  ~Terminal() override;
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;

  /// Without a client, waiting on the terminal would not block. Waking as one comes gets its bytes
  /// read before the next client's can join them.
  int descriptor() const override { return has_client_ ? master_.get() : watch_.descriptor(); }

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
  Descriptor master_;
  bool has_client_ = false;
  ClientWatch watch_;
};

}  // namespace bqemu
