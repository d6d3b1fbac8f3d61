#include "bqemu/host.hpp"

#include <algorithm>

#include "bqemu/hdq_host.hpp"
#include "bqemu/sdq_host.hpp"

namespace bqemu {
namespace {

constexpr std::chrono::microseconds kShortestHigh{1};

}  // namespace

void Host::send_bit(bool bit) {
  pulse(bit ? timing_.one : timing_.zero, timing_.cycle);
}

void Host::send(std::uint8_t byte) {
  for (int i = 0; i < 8; ++i) send_bit((byte >> i & 1) != 0);
}

std::uint8_t Host::receive() {
  unsigned byte = 0;
  for (int i = 0; i < 8; ++i) byte |= (receive_bit() ? 1U : 0U) << i;
  return static_cast<std::uint8_t>(byte);
}

void Host::low(Duration time) {
  pulse(time, time);
}

void Host::pulse(Duration low_time, Duration period) {
  finish();
  bench_.drive(HostDrive::Low);
  bench_.wait(low_time);
  bench_.drive(timing_.drives_high ? HostDrive::High : HostDrive::Released);
  // Counted back from the release, so that being held up in the pulse delays all that follows.
  last_fall_ = bench_.now() - low_time;
  next_pulse_ = last_fall_ + std::max(period, low_time + kShortestHigh);
  if (timing_.drives_high) {
    bench_.at(next_pulse_, [&bench = bench_] {
      if (bench.wire().host == HostDrive::High) bench.drive(HostDrive::Released);
    });
  }
}

std::unique_ptr<Host> make_host(Bus bus, Bench& bench) {
  if (bus == Bus::Hdq) return std::make_unique<HdqHost>(bench);
  return std::make_unique<SdqHost>(bench);
}

}  // namespace bqemu
