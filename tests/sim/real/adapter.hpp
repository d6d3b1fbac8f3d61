#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "bqemu/driver.hpp"
#include "bqemu/part.hpp"
#include "bqemu/serial_host.hpp"
#include "bqemu/uart.hpp"

namespace bqemu::test {

/// A USB adapter on a bench's wire, in simulated time. It hands bytes over late, and one at a time.
class Adapter final : public SerialLink {
 public:
  /// What becomes of a byte. Nothing, if it is lost.
  using Fate = std::function<std::optional<std::uint8_t>(std::uint8_t)>;

  explicit Adapter(Bench& bench) : bench_(bench), uart_(WireUart::attach_to(bench)) {}

  std::string name() const override { return "adapter"; }
  Duration now() const override { return bench_.now(); }

  void write(std::string_view bytes, const SerialFormat& format) override {
    uart_.send(through(outward, bytes), {format.baud, static_cast<double>(format.stop_bits)});
  }

  std::string read(Duration timeout) override {
    using namespace std::chrono_literals;
    for (const char byte : through(inward, uart_.take_received())) {
      on_the_way_.emplace_back(now() + latency, byte);
    }
    if (!on_the_way_.empty() && on_the_way_.front().first <= now()) {
      const char byte = on_the_way_.front().second;
      on_the_way_.pop_front();
      return {byte};
    }
    if (!on_the_way_.empty()) timeout = std::min(timeout, on_the_way_.front().first - now());
    bench_.wait(uart_.active_within(2ms) ? std::min<Duration>(timeout, 200us) : timeout);
    return {};
  }

  Duration latency{};
  Fate outward, inward;

 private:
  static std::string through(const Fate& fate, std::string_view bytes) {
    std::string left;
    for (const char byte : bytes) {
      const auto sent = static_cast<std::uint8_t>(byte);
      if (const auto came = fate ? fate(sent) : sent) left += static_cast<char>(*came);
    }
    return left;
  }

  Bench& bench_;
  WireUart& uart_;
  std::deque<std::pair<Duration, char>> on_the_way_;
};

/// A chip on a desk, with an adapter.
struct Desk {
  explicit Desk(const ChipConfig& config) : type(*config.type), bench(config) {}

  /// Tries the wiring.
  void open() {
    host =
        make_serial_host(type.bus, adapter, {.on_retry = [this](const BusError&) { ++retries; }});
    driver = type.make_driver(*host);
  }

  const ChipType& type;
  Bench bench;
  Adapter adapter{bench};
  std::unique_ptr<Host> host;
  std::unique_ptr<Driver> driver;
  int retries = 0;
};

/// The text of the error that `work` throws.
template <typename Work>
std::string error_of(Work work) {
  try {
    work();
  } catch (const std::exception& error) {
    return error.what();
  }
  return "no error";
}

inline bool mentions(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

}  // namespace bqemu::test
