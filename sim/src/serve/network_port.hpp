#pragma once

#include <string>

#include "serve/rfc2217_session.hpp"
#include "serve/served_port.hpp"

namespace bqemu {

/// An RFC 2217 port for one client at a time. Others are turned away meanwhile.
class NetworkPort final : public ServedPort {
 public:
  /// "PORT" on loopback, or "ADDRESS:PORT". Port 0 takes a free one. Throws InputError.
  explicit NetworkPort(std::string_view where);
  ~NetworkPort() override;
  NetworkPort(const NetworkPort&) = delete;
  NetworkPort& operator=(const NetworkPort&) = delete;

  /// "rfc2217://127.0.0.1:2217"
  const std::string& url() const { return url_; }

  int descriptor() const override { return client_ >= 0 ? client_ : listener_; }
  void feed(WireUart& uart) override;
  void write(std::string_view bytes) override;

 private:
  void receive(WireUart& uart);
  void flush();

  int listener_ = -1, client_ = -1;
  std::string url_;
  Rfc2217Session session_;
};

}  // namespace bqemu
