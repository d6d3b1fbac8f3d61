// Both buses through a UART. A frame is one low pulse: its start bit, and the 0s that follow it.

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <stdexcept>
#include <utility>

#include "bqemu/hdq_host.hpp"
#include "bqemu/sdq_host.hpp"
#include "bqemu/serial_host.hpp"
#include "hosts/loopback.hpp"

namespace bqemu {
namespace {

constexpr SerialFormat kLongPulseFormat{9600, 1};

Bytes frames_of(unsigned bits, int count, std::uint8_t one, std::uint8_t zero) {
  Bytes frames;
  for (int i = 0; i < count; ++i) frames.push_back((bits >> i & 1) != 0 ? one : zero);
  return frames;
}

class SerialHdqHost final : public HdqHost {
 public:
  SerialHdqHost(SerialLink& link, const SerialHostOptions& options)
      : HdqHost(host_timing(Bus::Hdq, "uart")), line_(link, options) {
    line_.transfer([&] {
      send_break();
      send_bits(0b01, 2);
      send_break();
    });
  }

  void send_break() override {
    skip_answer();
    line_.start_over();
    sent_ = 0;
    if (const std::uint8_t echo = line_.exchange({kBreak}, kLongPulseFormat).front();
        echo != kBreak)
      line_.fail_echo(kBreak, echo);
  }

  // Nothing shows which frame of an answer was lost, so all of it is here before any bit counts.
  std::optional<bool> listen() override {
    if (std::exchange(answer_is_due_, false)) {
      const Bytes frames = line_.take(kAnswerBits);
      if (!frames.empty() && frames.size() < kAnswerBits) {
        line_.fail(fmt::format("only {} of the answer's 8 bits came", frames.size()));
      }
      if (!std::ranges::all_of(frames, is_one_pulse)) line_.fail("the answer has noise in it");
      answer_.assign(frames.begin(), frames.end());
    } else if (answer_.empty() && line_.hears_more()) {
      answer_.push_back(line_.take(1).front());
    }
    if (answer_.empty()) return std::nullopt;
    const bool bit = is_one(answer_.front());
    answer_.pop_front();
    return bit;
  }

  bool receive_bit() override {
    if (const std::optional<bool> bit = listen()) return *bit;
    line_.fail_silent("no answer");
  }

  void pause(Duration time) override { line_.pause(time); }
  void transfer(const std::function<void()>& work) override { line_.transfer(work); }

 private:
  static constexpr SerialFormat kFormat{57600, 2};
  static constexpr std::uint8_t kBreak = 0x00, kOne = 0xFE, kZero = 0xC0;
  static constexpr int kCommandBits = 8, kWriteBits = 16;
  static constexpr std::size_t kAnswerBits = 8;

  static bool is_one(std::uint8_t frame) { return frame > 0xF8; }

  // HDQ has no CRC. So a write's data waits for the echo of its address, and its last bit, which
  // makes it happen, for the echo of all the others.
  void send_bits(unsigned bits, int count) override {
    while (count > 0) {
      skip_answer();
      const int stop = sent_ < kCommandBits     ? kCommandBits
                       : sent_ < kWriteBits - 1 ? kWriteBits - 1
                                                : kWriteBits;
      const int run = std::min(count, stop - sent_);
      const Bytes frames = frames_of(bits, run, kOne, kZero);
      const Bytes echo = line_.exchange(frames, kFormat);
      for (std::size_t i = 0; i < frames.size(); ++i) {
        // A slow rise may lengthen a pulse by one bit of the frame, which no chip minds.
        const auto longer = static_cast<std::uint8_t>(frames[i] << 1);
        if (echo[i] != frames[i] && echo[i] != longer) line_.fail_echo(frames[i], echo[i]);
      }
      sent_ += run;
      answer_is_due_ = sent_ == kCommandBits && frames.back() == kZero;
      if (answer_is_due_ || sent_ == kWriteBits) sent_ = 0;
      bits >>= run;
      count -= run;
    }
  }

  // Or its frames would be taken for echoes.
  void skip_answer() {
    if (std::exchange(answer_is_due_, false)) line_.take(kAnswerBits);
    answer_.clear();
  }

  Loopback line_;
  int sent_ = 0;  // bits of this transfer
  bool answer_is_due_ = false;
  std::deque<std::uint8_t> answer_;
};

class SerialSdqHost final : public SdqHost {
 public:
  SerialSdqHost(SerialLink& link, const SerialHostOptions& options)
      : SdqHost(host_timing(Bus::Sdq, "uart")), line_(link, options) {
    line_.transfer([&] {
      reset();
      send_bits(0b01, 2);
      reset();
    });
  }

  // A presence pulse clears some of the upper bits. It is over before the last.
  bool reset() override {
    line_.start_over();
    const std::uint8_t echo = line_.exchange({kReset}, kLongPulseFormat).front();
    if ((echo & 0x8F) != 0x80) line_.fail_echo(kReset, echo);
    return echo != kReset;
  }

  bool receive_bit() override { return bit_in(line_.exchange({kOne}, kFormat).front()); }

  Bytes receive_bytes(std::size_t count) override {
    Bytes bytes(count);
    for (std::size_t at = 0; at < 8 * count;) {
      const Bytes slots(std::min(kMostSlots, 8 * count - at), kOne);
      for (const std::uint8_t frame : line_.exchange(slots, kFormat)) {
        bytes[at / 8] |= (bit_in(frame) ? 1U : 0U) << at % 8;
        ++at;
      }
    }
    return bytes;
  }

  void pause(Duration time) override { line_.pause(time); }
  void transfer(const std::function<void()>& work) override { line_.transfer(work); }

 private:
  static constexpr SerialFormat kFormat{115200, 1};
  static constexpr std::uint8_t kReset = 0xF0, kOne = 0xFF, kZero = 0x00;
  static constexpr std::size_t kMostSlots = 32;  // at once: the smallest adapters buffer no more

  // No chip holds its 0 as long as a host does. A wire stuck low would read as a right CRC.
  static bool is_read_slot(std::uint8_t frame) { return frame != kZero && is_one_pulse(frame); }

  void summon() override {
    if (!reset()) line_.fail_silent("no presence pulse");
  }

  // A whole 0xFF is also how a host passes over a byte of the chip's, which then shows in the echo.
  void send_bits(unsigned bits, int count) override {
    const Bytes frames = frames_of(bits, count, kOne, kZero);
    const Bytes echo = line_.exchange(frames, kFormat);
    const bool may_be_read_slots = std::ranges::count(frames, kZero) == 0;
    for (std::size_t i = 0; i < frames.size(); ++i) {
      if (echo[i] == frames[i] || (may_be_read_slots && is_read_slot(echo[i]))) continue;
      line_.fail_echo(frames[i], echo[i]);
    }
  }

  bool bit_in(std::uint8_t frame) {
    if (!is_read_slot(frame)) line_.fail_echo(kOne, frame);
    return frame == kOne;
  }

  Loopback line_;
};

}  // namespace

std::unique_ptr<Host> make_serial_host(Bus bus, SerialLink& link,
                                       const SerialHostOptions& options) {
  switch (bus) {
    case Bus::Hdq: return std::make_unique<SerialHdqHost>(link, options);
    case Bus::Sdq: return std::make_unique<SerialSdqHost>(link, options);
  }
  throw std::logic_error("no serial host for this bus");
}

}  // namespace bqemu
