#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "bqemu/bench.hpp"

namespace bqemu {

enum class Parity { None, Odd, Even, Mark, Space };

struct UartFormat {
  std::int64_t baud = 9600;
  double stop_bits = 1;
  int data_bits = 8;
  Parity parity = Parity::None;

  /// From the start bit to the end of the stop bits.
  Duration frame_time() const;
};

/// A UART with an open-drain TX, and RX on the same wire. It works while the bench waits.
class WireUart final : public Observer {
 public:
  /// An HDQ answer starts within this long of the last frame.
  static constexpr Duration kAnswerTime = std::chrono::milliseconds{1};

  /// Received bytes past this many are lost, until some are taken.
  static constexpr std::size_t kMostReceived = 65'536;

  /// The bench owns it, as its scheduled actions refer to it.
  static WireUart& attach_to(Bench& bench);

  /// Sends the bytes back to back, after any that are waiting. At 0 baud they are dropped.
  void send(std::string_view bytes, const UartFormat& format);
  std::string take_received(std::size_t most = std::string::npos);
  std::size_t received() const { return received_.size(); }

  /// Waits until the last stop bit has ended.
  void finish_sending();

  /// The receiver takes this format until the next frame is sent. With none it is off.
  void listen(const std::optional<UartFormat>& format);

  /// Calls `action` as each byte arrives. It must not wait.
  void on_receive(std::function<void()> action) { on_receive_ = std::move(action); }

  /// Holds the line low or lets it go, after the bytes that are waiting and for at least a frame.
  void set_break(bool on, const UartFormat& format);

  std::size_t backlog() const { return waiting_.size(); }
  bool sending() const { return sending_; }

  /// A frame was on the wire within this time.
  bool active_within(Duration time) const;

  void wire_changed(Duration time, const WireState& wire) override;

 private:
  struct Frame {
    std::uint8_t byte;
    UartFormat format;
    std::optional<bool> sets_break;  // in place of the byte
  };

  explicit WireUart(Bench& bench) : bench_(bench) {}

  void send_next();
  void deliver(unsigned byte);
  void sample(Duration start, const UartFormat& format, int bit, unsigned levels);

  Bench& bench_;
  std::deque<Frame> waiting_;
  UartFormat format_;  // of the last frame sent, and so for the answer to it
  std::optional<Duration> watched_until_ = bench_.now();  // nothing while the receiver is off
  std::function<void()> on_receive_;
  bool sending_ = false, receiving_ = false, line_high_ = bench_.line();
  bool break_asked_ = false, breaking_ = false;
  std::optional<Duration> last_start_;
  std::string received_;
};

}  // namespace bqemu
