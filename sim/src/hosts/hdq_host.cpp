#include "bqemu/hdq_host.hpp"

#include "bqemu/error.hpp"

namespace bqemu {
namespace {

constexpr std::uint8_t kWriteBit = 0x80;
constexpr int kSteadyAttempts = 4;

}  // namespace

void HdqHost::send_break() {
  pulse(timing().reset, timing().reset + timing().recovery);
  finish();
  in_step_ = true;
}

std::optional<bool> HdqHost::listen() {
  if (answering_ != last_fall()) {
    answering_ = last_fall();
    // Our own pulse may still be rising, and must not be taken for the chip's.
    if (!bench().wire().chip_low) bench().wait_for_line(true, kPatience);
    bench().wait_until(last_fall() + timing().listen_from);
  }
  if (!bench().wait_for_line(false, kPatience)) return std::nullopt;
  hold_off_until(bench().now() + timing().cycle);
  bench().wait(timing().sample);
  const bool bit = bench().sample();
  if (!bench().wait_for_line(true, kPatience)) throw BusError("the HDQ line is stuck low");
  return bit;
}

bool HdqHost::receive_bit() {
  if (const std::optional<bool> bit = listen()) return *bit;
  throw BusError("no answer: the HDQ line stayed high for " + to_string(kPatience));
}

void HdqHost::start_transfer() {
  if (!in_step_ || !timing().breaks_once) send_break();
  in_step_ = false;
}

std::uint8_t HdqHost::read(std::uint8_t address) {
  std::uint8_t value = 0;
  transfer([&] {
    start_transfer();
    send(address & ~kWriteBit);
    value = receive();
  });
  finish();
  in_step_ = true;
  return value;
}

void HdqHost::write(std::uint8_t address, std::uint8_t value) {
  transfer([&] {
    start_transfer();
    send(address | kWriteBit);
    send(value);
  });
  finish();
  in_step_ = true;
}

std::uint64_t HdqHost::read_steady(std::uint8_t address, int bytes) {
  if (bytes == 1) return read(address);
  const auto upper_address = static_cast<std::uint8_t>(address + 1);
  const auto read_upper = [&] {
    std::uint64_t upper = 0;
    for (int i = bytes - 2; i >= 0; --i) upper = upper << 8 | read(upper_address + i);
    return upper;
  };
  std::uint64_t before = read_upper();
  for (int attempt = 0; attempt < kSteadyAttempts; ++attempt) {
    const std::uint8_t low_byte = read(address);
    const std::uint64_t after = read_upper();
    if (after == before) return after << 8 | low_byte;
    before = after;
  }
  throw BusError("the register's upper byte changed on every read");
}

}  // namespace bqemu
