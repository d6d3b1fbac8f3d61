#include "bqemu/host.hpp"

#include <algorithm>

#include "bqemu/hdq_host.hpp"
#include "bqemu/sdq_host.hpp"

namespace bqemu {
namespace {

constexpr std::chrono::microseconds kShortestHigh{1};

}  // namespace

Bench& Host::bench() const {
  if (bench_ == nullptr) throw InputError("this needs the simulator, and the wire is a real one");
  return *bench_;
}

void Host::send_bits(unsigned bits, int count) {
  for (int i = 0; i < count; ++i) {
    pulse((bits >> i & 1) != 0 ? timing_.one : timing_.zero, timing_.cycle);
  }
}

std::uint8_t Host::receive() {
  return receive_bytes(1).front();
}

Bytes Host::receive_bytes(std::size_t count) {
  Bytes bytes(count);
  for (std::uint8_t& byte : bytes) {
    for (int i = 0; i < 8; ++i) byte |= (receive_bit() ? 1U : 0U) << i;
  }
  return bytes;
}

void Host::finish() {
  if (bench_ != nullptr) bench_->wait_until(next_pulse_);
}

void Host::low(Duration time) {
  pulse(time, time);
}

void Host::pulse(Duration low_time, Duration period) {
  finish();
  bench().drive(HostDrive::Low);
  bench().wait(low_time);
  bench().drive(timing_.drives_high ? HostDrive::High : HostDrive::Released);
  // Counted back from the release, so that being held up in the pulse delays all that follows.
  last_fall_ = bench().now() - low_time;
  next_pulse_ = last_fall_ + std::max(period, low_time + kShortestHigh);
  if (timing_.drives_high) {
    bench().at(next_pulse_, [&bench = bench()] {
      if (bench.wire().host == HostDrive::High) bench.drive(HostDrive::Released);
    });
  }
}

std::unique_ptr<Host> make_host(Bus bus, Bench& bench) {
  if (bus == Bus::Hdq) return std::make_unique<HdqHost>(bench);
  return std::make_unique<SdqHost>(bench);
}

}  // namespace bqemu
