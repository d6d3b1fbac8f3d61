#pragma once

#include <array>
#include <functional>
#include <optional>
#include <utility>

#include "bqemu/microcontroller.hpp"

namespace bqemu {

/// Calls a handler after each edge, and tells the monitor what such a host knows of the wire.
///
/// It knows when each of a chip's pulses fell, as if it had polled. It learns the bit from a sample
/// or from the time of the rise. Every handler is called for the rise, so that counts only for a
/// host that takes no samples; otherwise it would excuse a sample that comes too late.
class Microcontroller::PinInterrupt final : public Observer {
 public:
  explicit PinInterrupt(Microcontroller& host)
      : host_(host), bench_(host.bench_), wire_(bench_.wire()) {
    bench_.attach(*this);
  }
  ~PinInterrupt() override { bench_.detach(*this); }
  PinInterrupt(const PinInterrupt&) = delete;
  PinInterrupt& operator=(const PinInterrupt&) = delete;

  void set_handler(std::function<void(bool)> handler) {
    const bool gives_up = handler_ && !handler && wire_.high && !serving_;
    if (gives_up) report_wait(false);
    if (!handler_) known_until_ = bench_.now();
    if (!handler) pending_ = {};
    handler_ = std::move(handler);
  }

  /// Call before each read of the pin. A handler that starts with one asks which edge it was, and
  /// is not sampling a bit.
  bool read_is_sample() {
    if (!follows_edge()) return true;
    if (std::exchange(serving_->has_read, true)) {
      before_watch();
      return true;
    }
    serving_->since = bench_.now();
    return false;
  }

  /// A handler that goes straight on to watch a chip's pulse has missed none of it.
  void before_watch() {
    if (follows_edge() && !wire_.high && !host_began_pulse_) report_wait(true);
  }

  void wire_changed(Duration time, const WireState& wire) override {
    const WireState was = std::exchange(wire_, wire);
    if (wire.high == was.high) return;
    const bool heard = handler_ && pending_.at(wire.high ? 1 : 0) == 0;
    if (heard) raise(wire.high);
    if (wire.high) {
      if (heard && was.chip_low && host_began_pulse_ && pulses_since_sample_ > 1) report_wait(true);
      return;
    }
    host_began_pulse_ = wire.host == HostDrive::Low;
    ++pulses_since_sample_;
    if (heard && !host_began_pulse_) report_wait(false);
    known_until_ = time;
  }

  void sampled(Duration time, bool /*high*/) override {
    known_until_ = time;
    if (wire_.host != HostDrive::Low) pulses_since_sample_ = 0;
  }

  void watched(const EdgeWait& wait) override { known_until_ = wait.to; }

 private:
  static constexpr std::chrono::microseconds kHandlerStart{10};

  struct Call {
    bool high;
    Duration since;
    bool has_read = false;
  };

  // Whether a handler has just begun, and its edge is still the latest.
  bool follows_edge() const {
    if (!serving_ || wire_.high != serving_->high) return false;
    const bool in_own_slot = !wire_.high && host_began_pulse_ && wire_.host != HostDrive::Low;
    return !in_own_slot && bench_.now() - serving_->since <= kHandlerStart;
  }

  void report_wait(bool awaited) {
    const EdgeWait wait{known_until_, bench_.now(), awaited, wire_.high};
    for (Observer* observer : bench_.observers()) observer->watched(wait);
  }

  void raise(bool high) {
    std::uint64_t& pending = pending_.at(high ? 1 : 0);
    pending = ++edges_;
    host_.raise({}, [this, high, &pending, edge = edges_] {
      if (pending != edge) return false;
      pending = 0;
      serve(high);
      return true;
    });
  }

  void serve(bool high) {
    const std::function<void(bool)> handler = handler_;  // it may replace itself
    serving_ = {high, bench_.now()};
    try {
      handler(high);
    } catch (...) {
      serving_.reset();
      throw;
    }
    serving_.reset();
  }

  Microcontroller& host_;
  Bench& bench_;
  std::function<void(bool)> handler_;
  std::uint64_t edges_ = 0;
  std::array<std::uint64_t, 2> pending_{};  // which fall and which rise wait for their call, or 0
  std::optional<Call> serving_;

  WireState wire_;
  Duration known_until_{};  // the monitor has heard what the host saw until then
  bool host_began_pulse_ = false;
  std::uint64_t pulses_since_sample_ = 2;
};

}  // namespace bqemu
