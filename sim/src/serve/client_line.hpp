#pragma once

#include <chrono>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "bqemu/uart.hpp"

namespace bqemu {

using WallClock = std::chrono::steady_clock;

/// The clients' way to the wire: what they have sent waits here, and goes to the UART frame by
/// frame.
class ClientLine final : public Observer {
 public:
  /// Lets that much simulated time pass.
  using Wait = std::function<void(Duration)>;

  /// Which frames may start.
  enum class Gate { Open, UntilBreak, Shut };

  /// The bench owns it, as its scheduled actions refer to it.
  static ClientLine& attach_to(Bench& bench, Wait wait);

  /// A stepped line moves time itself, by an amount that depends on the frames alone. Otherwise the
  /// frames go out back to back while somebody else waits.
  void set_stepped(bool stepped) { stepped_ = stepped; }

  /// At 0 baud the bytes are dropped.
  void send(std::string_view bytes, const UartFormat& format);

  /// Holds the line low or lets it go, after the bytes that are waiting and for at least a frame.
  void set_break(bool on, const UartFormat& format);

  std::string take_received();
  void drop_unsent();

  /// The client has left. What it sent still goes out, but nobody gets the echoes or the answer.
  void drop_replies();

  std::size_t backlog() const { return waiting_.size(); }

  /// A frame is on the wire, or its answer may yet come.
  bool active() const;

  void set_gate(Gate gate);

  /// The client's next frame starts a transfer, or it has sent none for `silence`.
  bool between_transfers(WallClock::duration silence) const;

  /// Between these two calls the wire has another host, of which the client hears nothing.
  void lend();
  void take_back();

  void wire_changed(Duration /*time*/, const WireState& /*wire*/) override {}

 private:
  struct Frame {
    std::uint8_t byte;
    UartFormat format;
    std::optional<bool> sets_break;  // in place of the byte
    bool ends_client = false;        // likewise

    bool starts_transfer() const;
  };

  ClientLine(Bench& bench, Wait wait);

  bool may_start() const;
  void send_waiting();
  Duration start(const Frame& frame);
  void finish(const Frame& frame);
  void let_chips_finish();

  Bench& bench_;
  WireUart& uart_;
  Wait wait_;
  std::deque<Frame> waiting_;
  std::string received_;  // before the wire was lent
  Gate gate_ = Gate::Open;
  bool stepped_ = false, sending_ = false, lent_ = false;
  bool break_asked_ = false, breaking_ = false;
  std::size_t departed_ = 0;  // clients whose frames are still waiting or being answered
  WallClock::time_point last_frame_;
};

}  // namespace bqemu
