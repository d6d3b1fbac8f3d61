#include "serve/client_line.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace bqemu {
namespace {

// Longer than any bit on either bus, and shorter than any break or reset.
constexpr std::chrono::microseconds kShortestBreak{170};

// The next client's frames wait until the chip has had the time for a whole answer.
constexpr Duration kLongestAnswer = 4 * WireUart::kAnswerTime;

// A stepped line cannot see a client's own pauses. It grants one that is enough for t(CYCH) with
// one stop bit, and repeats it while a chip is busy.
constexpr std::chrono::microseconds kPause{50};
constexpr std::chrono::milliseconds kLongestBusy{20};

// Likewise for a break and the time after it. This suits both buses.
constexpr Duration kSteppedBreak = std::chrono::microseconds{500};

}  // namespace

bool ClientLine::Frame::starts_transfer() const {
  if (ends_client || sets_break) return sets_break.value_or(false);
  const int low_bits = 1 + std::min(std::countr_zero(byte), format.data_bits);
  return Duration{std::chrono::seconds{low_bits}} / format.baud >= kShortestBreak;
}

ClientLine::ClientLine(Bench& bench, Wait wait)
    : bench_(bench), uart_(WireUart::attach_to(bench)), wait_(std::move(wait)) {}

ClientLine& ClientLine::attach_to(Bench& bench, Wait wait) {
  std::unique_ptr<ClientLine> owned(new ClientLine(bench, std::move(wait)));
  ClientLine& line = *owned;
  bench.adopt(std::move(owned));
  return line;
}

void ClientLine::send(std::string_view bytes, const UartFormat& format) {
  if (format.baud <= 0) return;
  for (const char byte : bytes) waiting_.push_back({static_cast<std::uint8_t>(byte), format});
  send_waiting();
}

void ClientLine::set_break(bool on, const UartFormat& format) {
  if (std::exchange(break_asked_, on) == on) return;
  waiting_.push_back({0, format, on});
  send_waiting();
}

std::string ClientLine::take_received() {
  if (departed_ > 0) return "";
  return std::exchange(received_, {}) + (lent_ ? "" : uart_.take_received());
}

void ClientLine::drop_unsent() {
  std::erase_if(waiting_,
                [](const Frame& frame) { return !frame.sets_break && !frame.ends_client; });
}

void ClientLine::drop_replies() {
  take_received();
  if (waiting_.empty() ? !active() : waiting_.back().ends_client) return;
  ++departed_;
  waiting_.push_back({.ends_client = true});
  send_waiting();
}

bool ClientLine::active() const {
  return sending_ || (!stepped_ && !lent_ && uart_.active_within(WireUart::kAnswerTime));
}

void ClientLine::set_gate(Gate gate) {
  gate_ = gate;
  send_waiting();
}

bool ClientLine::between_transfers(WallClock::duration silence) const {
  if (active() || breaking_) return false;
  return waiting_.empty() ? WallClock::now() - last_frame_ >= silence
                          : waiting_.front().starts_transfer();
}

void ClientLine::lend() {
  gate_ = Gate::Shut;
  received_ += uart_.take_received();
  lent_ = true;
}

void ClientLine::take_back() {
  if (!lent_) return;
  bench_.drive(HostDrive::Released);  // the other host may have been stopped in a pulse
  let_chips_finish();
  uart_.take_received();
  lent_ = false;
}

bool ClientLine::may_start() const {
  if (sending_ || waiting_.empty() || gate_ == Gate::Shut) return false;
  return gate_ == Gate::Open || breaking_ || !waiting_.front().starts_transfer();
}

void ClientLine::send_waiting() {
  while (may_start()) {
    const Frame frame = waiting_.front();
    waiting_.pop_front();
    sending_ = true;
    const Duration length = start(frame);
    if (!stepped_) {
      bench_.at(bench_.now() + length, [this, frame] {
        finish(frame);
        send_waiting();
      });
      return;
    }
    if (!frame.ends_client) {
      wait_(frame.sets_break ? std::max(length, kSteppedBreak) : length);
      let_chips_finish();
    }
    finish(frame);
  }
}

Duration ClientLine::start(const Frame& frame) {
  if (frame.ends_client) return kLongestAnswer;
  if (frame.sets_break) {
    uart_.set_break(breaking_ = *frame.sets_break, frame.format);
  } else {
    uart_.send(std::string(1, static_cast<char>(frame.byte)), frame.format);
  }
  return frame.format.frame_time();
}

void ClientLine::finish(const Frame& frame) {
  sending_ = false;
  last_frame_ = WallClock::now();
  if (!frame.ends_client) return;
  received_.clear();
  uart_.take_received();
  --departed_;
}

void ClientLine::let_chips_finish() {
  const Duration latest = bench_.now() + kLongestBusy;
  do {
    wait_(kPause);
  } while (uart_.active_within({}) || (bench_.chips_busy() && bench_.now() < latest));
}

}  // namespace bqemu
