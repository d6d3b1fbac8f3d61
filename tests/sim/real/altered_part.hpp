#pragma once

// The RTL behind a filter that makes it answer as another design would.

#include <algorithm>
#include <deque>
#include <functional>
#include <memory>
#include <optional>

#include "bqemu/hdq_host.hpp"
#include "bqemu/sdq_host.hpp"

namespace bqemu::test {

struct ByteRead {
  std::uint16_t address = 0;
  std::optional<std::uint8_t> value{};  ///< HDQ: nothing for silence
  bool after_break = true, paused = false, after_half_a_command = false;
};

struct Quirk {
  std::function<void(ByteRead&)> on_read{};
  std::function<void(std::uint16_t, std::uint8_t)> on_write{};
  bool answers_a_break = false;

  /// SDQ: after these bytes of a memory command, the byte at `odd_place` is another.
  Bytes odd_command{};
  std::size_t odd_place = 0;
};

class AlteredHdq final : public HdqHost {
 public:
  AlteredHdq(Bench& bench, Quirk quirk) : HdqHost(bench), rtl_(bench), quirk_(std::move(quirk)) {}

  void send_break() override {
    next_ = {.after_half_a_command = count_ > 0};
    bits_ = count_ = 0;
    answer_.assign(quirk_.answers_a_break ? 1 : 0, true);
  }

  std::optional<bool> listen() override {
    if (answer_.empty()) return std::nullopt;
    const bool bit = answer_.front();
    answer_.pop_front();
    return bit;
  }

  void pause(Duration time) override {
    next_.paused = count_ > 0;
    rtl_.pause(time);
  }

 private:
  void send_bits(unsigned bits, int count) override {
    answer_.clear();
    bits_ |= bits << count_;
    count_ += count;
    const auto address = static_cast<std::uint8_t>(bits_ & 0x7F);
    if (count_ == 16) {
      rtl_.write(address, static_cast<std::uint8_t>(bits_ >> 8));
      if (quirk_.on_write) quirk_.on_write(address, static_cast<std::uint8_t>(bits_ >> 8));
    } else if (count_ == 8 && (bits_ & 0x80) == 0) {
      next_.address = address;
      next_.value = rtl_.read(address);
      if (quirk_.on_read) quirk_.on_read(next_);
      for (int i = 0; next_.value && i < 8; ++i) answer_.push_back((*next_.value >> i & 1) != 0);
    } else {
      return;
    }
    next_ = {.after_break = false};
    bits_ = count_ = 0;
  }

  HdqHost rtl_;
  Quirk quirk_;
  ByteRead next_;
  unsigned bits_ = 0, count_ = 0;
  std::deque<bool> answer_;
};

class AlteredSdq final : public SdqHost {
 public:
  AlteredSdq(Bench& bench, Quirk quirk) : SdqHost(bench), quirk_(std::move(quirk)) {}

  bool reset() override {
    bytes_.clear();
    page_.clear();
    return SdqHost::reset();
  }

  Bytes receive_bytes(std::size_t count) override {
    Bytes received = SdqHost::receive_bytes(count);
    for (std::uint8_t& byte : received) {
      byte = altered(byte);
      bytes_.push_back(byte);
    }
    return received;
  }

 private:
  static constexpr std::size_t kMatchBytes = 9;

  Bytes command() const {
    if (bytes_.size() <= kMatchBytes || bytes_.front() != 0x55) return {};
    return {bytes_.begin() + kMatchBytes, bytes_.end()};
  }

  void send_bits(unsigned bits, int count) override {
    SdqHost::send_bits(bits, count);
    if (count != 8) return;
    bytes_.push_back(static_cast<std::uint8_t>(bits));
    const Bytes sent = command();
    if (sent.size() == 4 && sent[0] == 0x0F && quirk_.on_write) {
      quirk_.on_write(static_cast<std::uint16_t>(sent[1] | sent[2] << 8), sent[3]);
    }
  }

  std::uint8_t altered(std::uint8_t byte) {
    const Bytes so_far = command();
    const Bytes& odd = quirk_.odd_command;
    if (!odd.empty() && so_far.size() == quirk_.odd_place &&
        std::equal(odd.begin(), odd.end(), so_far.begin())) {
      return byte ^ 0xAA;
    }
    if (!quirk_.on_read || so_far.size() < 4 || so_far[0] != 0xC3) return byte;
    const std::size_t first = so_far[1] | so_far[2] << 8, at = first + so_far.size() - 4;
    const std::size_t end = first >> 5 == 8 ? 0x110 : (first | 31) + 1;
    if (at >= end) return at == end && !page_.empty() ? crc8(page_) : byte;
    ByteRead read{static_cast<std::uint16_t>(at), byte};
    quirk_.on_read(read);
    return page_.emplace_back(*read.value);
  }

  Quirk quirk_;
  Bytes bytes_, page_;  // since the reset
};

inline std::unique_ptr<Host> altered_host(Bus bus, Bench& bench, const Quirk& quirk) {
  if (bus == Bus::Hdq) return std::make_unique<AlteredHdq>(bench, quirk);
  return std::make_unique<AlteredSdq>(bench, quirk);
}

}  // namespace bqemu::test
