#pragma once

#include <optional>

#include "bqemu/host.hpp"

namespace bqemu {

class HdqHost : public Host {
 public:
  /// How long the host waits for each of the chip's bits.
  static constexpr std::chrono::milliseconds kPatience{1};

  explicit HdqHost(Bench& bench, const HostTiming& timing = host_timing(Bus::Hdq))
      : Host(bench, timing) {}

  virtual void send_break();

  /// The chip's next bit, or nothing if the line stays high.
  virtual std::optional<bool> listen();
  bool receive_bit() override;

  /// Whole transfers. After a failed one the next starts with a break, whatever the profile.
  std::uint8_t read(std::uint8_t address);
  void write(std::uint8_t address, std::uint8_t value);

  /// Reads a value of several bytes, and repeats if a carry moved its upper bytes meanwhile.
  std::uint64_t read_steady(std::uint8_t address, int bytes);

 protected:
  explicit HdqHost(const HostTiming& timing) : Host(timing) {}

 private:
  void start_transfer();

  bool in_step_ = false;               // the chip is known to expect a command
  std::optional<Duration> answering_;  // the pulse of ours whose answer has begun
};

}  // namespace bqemu
