#include "serve/wire_uart.hpp"

#include <utility>

namespace bqemu {
namespace {

constexpr int kStopBitIndex = 9;  // after the start bit and 8 data bits

Duration half_bits(int count, std::int64_t baud) {
  return Duration{count * std::int64_t{500'000'000} / baud};
}

}  // namespace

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

std::string WireUart::take_received() {
  return std::exchange(received_, {});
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
  const unsigned levels = 1U << kStopBitIndex | static_cast<unsigned>(frame.byte) << 1;
  for (int bit = 0; bit <= kStopBitIndex; ++bit) {
    const HostDrive drive = (levels >> bit & 1) != 0 ? HostDrive::Released : HostDrive::Low;
    bench_.at(start + half_bits(2 * bit, format_.baud), [this, drive] { bench_.drive(drive); });
  }
  bench_.at(start + half_bits(2 * (kStopBitIndex + format_.stop_bits), format_.baud),
            [this] { send_next(); });
}

void WireUart::wire_changed(Duration time, const WireState& wire) {
  const bool fell = std::exchange(line_high_, wire.high) && !wire.high;
  if (!fell || receiving_) return;
  receiving_ = true;
  last_start_ = time;
  sample(time, format_.baud, 0, 0);
}

// Each bit is taken in its middle. A frame whose stop bit is low is still delivered, as by Linux.
void WireUart::sample(Duration start, std::int64_t baud, int bit, unsigned byte) {
  bench_.at(start + half_bits(2 * bit + 1, baud), [=, this] {
    const bool false_start = bit == 0 && line_high_;
    if (bit == kStopBitIndex) received_ += static_cast<char>(byte);
    receiving_ = !false_start && bit < kStopBitIndex;
    if (receiving_) sample(start, baud, bit + 1, byte >> 1 | (line_high_ ? 0x80U : 0U));
  });
}

}  // namespace bqemu
