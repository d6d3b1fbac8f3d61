#pragma once

#include <functional>
#include <memory>

#include "serve/listener.hpp"
#include "serve/served_port.hpp"
#include "serve/stream_session.hpp"

namespace bqemu {

/// A socket for one client at a time. Others are turned away meanwhile.
class StreamPort final : public ServedPort {
 public:
  using MakeSession = std::function<std::unique_ptr<StreamSession>()>;

  StreamPort(std::unique_ptr<Listener> listener, MakeSession make_session)
      : listener_(std::move(listener)), make_session_(std::move(make_session)) {}

  int descriptor() const override {
    return (is_talking() ? client_ : listener_->descriptor()).get();
  }
  bool feed(ClientLine& line) override;
  void write(std::string_view bytes) override;

 private:
  bool is_talking() const { return client_ && !has_ended_; }
  bool receive(ClientLine& line);
  bool admit(ClientLine& line);
  void dismiss(ClientLine& line);
  void flush();

  std::unique_ptr<Listener> listener_;
  MakeSession make_session_;
  Descriptor client_;
  std::unique_ptr<StreamSession> session_;
  bool has_ended_ = false;  // the client sends no more, but may be waiting for its echoes
};

}  // namespace bqemu
