#include "hosts/loopback.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace bqemu {

Loopback::Loopback(SerialLink& link, SerialHostOptions options)
    : link_(link), options_(std::move(options)) {}

// Outside a transfer nothing can be repeated, so that is a last attempt.
Duration Loopback::patience(int attempt) const {
  if (attempt == 0) return options_.timeout;
  const Duration share = options_.timeout / (1 << (kAttempts - attempt));
  return std::min(options_.timeout, std::max(share, 3 * slowest_));
}

// Each byte that comes starts the time-out afresh.
bool Loopback::await(std::size_t count, Duration patience) {
  Duration deadline = link_.now() + patience;
  while (arrived_.size() < count) {
    const Duration left = deadline - link_.now();
    const std::string bytes = link_.read(std::max(left, Duration{}));
    if (bytes.empty() && left <= Duration{}) return false;
    if (!bytes.empty()) deadline = link_.now() + patience;
    arrived_ += bytes;
  }
  return true;
}

Bytes Loopback::take(std::size_t count) {
  if (!await(count, patience(attempt_))) unsettled_ = patience(std::max(attempt_, 1));
  count = std::min(count, arrived_.size());
  Bytes frames(arrived_.begin(), arrived_.begin() + static_cast<std::ptrdiff_t>(count));
  arrived_.erase(0, count);
  return frames;
}

bool Loopback::hears_more() {
  return await(1, patience(1));
}

Bytes Loopback::exchange(const Bytes& frames, const SerialFormat& format) {
  const Duration start = link_.now();
  link_.write(std::string(frames.begin(), frames.end()), format);
  Bytes echo = take(frames.size());
  has_echoed_ = has_echoed_ || !echo.empty();
  if (!has_echoed_) {
    fail(
        "no echo, so the loopback is missing: RX must be on the wire, and TX must reach the wire "
        "through a diode. If they do, measure the wire: without its pull-up it rests low, and RX "
        "hears nothing either");
  }
  if (echo.size() < frames.size()) {
    fail(fmt::format("the echo lost {} of {}; check the leads, or try a longer time-out",
                     frames.size() - echo.size(), counted(frames.size(), "byte")));
  }
  slowest_ = std::max(slowest_, link_.now() - start);
  return echo;
}

void Loopback::start_over() {
  const Duration quiet = std::exchange(unsettled_, {});
  const Duration end = link_.now() + 2 * options_.timeout;
  do {
    arrived_.clear();
    if (link_.now() > end) fail("bytes keep coming unasked; is another host on the wire?");
  } while (await(1, quiet));
}

void Loopback::pause(Duration time) {
  for (const Duration end = link_.now() + time; link_.now() < end;) {
    arrived_ += link_.read(end - link_.now());
  }
}

void Loopback::transfer(const std::function<void()>& work) {
  if (attempt_ != 0) return work();  // a part of a larger one
  for (int attempt = 1;; ++attempt) {
    try {
      attempt_ = attempt;
      work();
      attempt_ = 0;
      return;
    } catch (const BusError& error) {
      attempt_ = 0;
      if (attempt == kAttempts) throw;
      if (options_.on_retry) options_.on_retry(error);
    } catch (...) {
      attempt_ = 0;
      throw;
    }
  }
}

void Loopback::fail(const std::string& cause) {
  unsettled_ = patience(std::max(attempt_, 1));
  throw LinkError(link_.name() + ": " + cause);
}

void Loopback::fail_echo(std::uint8_t sent, std::uint8_t echo) {
  const bool rises_late = (echo & ~sent) == 0 && is_one_pulse(echo);
  fail(fmt::format("the echo of 0x{:02X} is 0x{:02X}: {}", sent, echo,
                   rises_late ? "the wire rises late or never, so its pull-up is missing or too "
                                "weak; put 4.7 kOhm between the wire and 3.3 V"
                              : "the wire is noisy, or something else drives it"));
}

void Loopback::fail_silent(const std::string& symptom) {
  throw BusError(
      fmt::format("{}: {}: the pack is silent, though the adapter hears itself. Check the pack's "
                  "data and ground contacts, that its cells are not flat, and the chip's name",
                  link_.name(), symptom));
}

}  // namespace bqemu
