#include "bqemu/uart.hpp"

#include <bit>
#include <utility>

namespace bqemu {
namespace {

int stop_bit_index(const UartFormat& format) {
  return 1 + format.data_bits + (format.parity == Parity::None ? 0 : 1);
}

// From the start bit on.
unsigned frame_levels(unsigned byte, const UartFormat& format) {
  const unsigned data = byte & ((1U << format.data_bits) - 1);
  const Parity wants_a_one = std::popcount(data) % 2 == 0 ? Parity::Odd : Parity::Even;
  const unsigned parity = format.parity == wants_a_one || format.parity == Parity::Mark ? 1 : 0;
  return ~0U << stop_bit_index(format) | parity << (1 + format.data_bits) | data << 1;
}

Duration half_bits(int count, std::int64_t baud) {
  return Duration{count * std::int64_t{500'000'000} / baud};
}

}  // namespace

Duration UartFormat::frame_time() const {
  return half_bits(2 * stop_bit_index(*this) + static_cast<int>(2 * stop_bits), baud);
}

WireUart& WireUart::attach_to(Bench& bench) {
  std::unique_ptr<WireUart> owned(new WireUart(bench));
  WireUart& uart = *owned;
  bench.adopt(std::move(owned));
  return uart;
}

void WireUart::send(std::string_view bytes, const UartFormat& format) {
  if (format.baud <= 0) return;
  for (const char byte : bytes) waiting_.push_back({static_cast<std::uint8_t>(byte), format});
  if (!sending_) send_next();
}

std::string WireUart::take_received(std::size_t most) {
  std::string taken = received_.substr(0, most);
  received_.erase(0, most);
  return taken;
}

void WireUart::finish_sending() {
  bench_.wait_for([this] { return !sending_; }, kLongestRun - bench_.now());
}

void WireUart::listen(const std::optional<UartFormat>& format) {
  if (format && format->baud <= 0) throw InputError("a UART needs a baud rate above 0");
  format_ = format.value_or(format_);
  watched_until_ = format ? std::optional(bench_.now()) : std::nullopt;
}

void WireUart::set_break(bool on, const UartFormat& format) {
  if (std::exchange(break_asked_, on) == on) return;
  waiting_.push_back({0, format, on});
  if (!sending_) send_next();
}

bool WireUart::active_within(Duration time) const {
  return sending_ || receiving_ || (last_start_ && bench_.now() - *last_start_ < time);
}

void WireUart::send_next() {
  sending_ = !waiting_.empty();
  if (!sending_) return;
  const Frame frame = waiting_.front();
  waiting_.pop_front();
  format_ = frame.format;

  const Duration start = bench_.now();
  breaking_ = frame.sets_break.value_or(breaking_);
  const unsigned levels = breaking_          ? 0
                          : frame.sets_break ? ~0U
                                             : frame_levels(frame.byte, format_);
  const int stop_bit = stop_bit_index(format_);
  for (int bit = 0; bit <= stop_bit; ++bit) {
    const HostDrive drive = (levels >> bit & 1) != 0 ? HostDrive::Released : HostDrive::Low;
    bench_.at(start + half_bits(2 * bit, format_.baud), [this, drive] { bench_.drive(drive); });
  }
  bench_.at(start + format_.frame_time(), [this] { send_next(); });
}

void WireUart::wire_changed(Duration time, const WireState& wire) {
  const bool fell = std::exchange(line_high_, wire.high) && !wire.high;
  if (!watched_until_) return;
  // A receiver misses no pulse, which the monitor cannot know from the wire.
  const EdgeWait wait{*std::exchange(watched_until_, time), time, wire.high, wire.high};
  for (Observer* observer : bench_.observers()) observer->watched(wait);
  if (!fell || receiving_) return;
  receiving_ = true;
  last_start_ = time;
  sample(time, format_, 0, 0);
}

void WireUart::deliver(unsigned byte) {
  if (!watched_until_ || received_.size() == kMostReceived) return;
  received_ += static_cast<char>(byte);
  if (on_receive_) on_receive_();
}

// Each bit is taken in its middle. A frame whose stop bit is low is still delivered, as by Linux.
void WireUart::sample(Duration start, const UartFormat& format, int bit, unsigned levels) {
  bench_.at(start + half_bits(2 * bit + 1, format.baud), [=, this] {
    const bool false_start = bit == 0 && line_high_, is_stop = bit == stop_bit_index(format);
    if (is_stop) deliver(levels >> 1 & ((1U << format.data_bits) - 1));
    receiving_ = !false_start && !is_stop;
    if (receiving_) sample(start, format, bit + 1, levels | (line_high_ ? 1U : 0U) << bit);
  });
}

}  // namespace bqemu
