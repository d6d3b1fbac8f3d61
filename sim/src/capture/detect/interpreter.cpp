#include "capture/detect/interpreter.hpp"

#include <utility>

namespace bqemu::capture {
namespace {

using namespace std::chrono_literals;

// No host's break or reset lasts so long: a UART's at 1200 baud is 7.5 ms.
constexpr Duration kStuckFrom = 10ms;

// Twice the longest reset. Such a low is suspect where no transfer has come before it.
constexpr Duration kSuspectFrom = 2ms;

// The framer sees some thirty transfers at a time. Memory is bounded even if nearly all is noise.
constexpr std::size_t kFramedAtOnce = 512, kMostHeld = 1 << 16;

}  // namespace

std::optional<Pulse> PulseMaker::take(const Level& level) {
  const bool first = !std::exchange(started, true);
  if (level.high != invert) {
    if (low) low->rise = level.time;
    return std::exchange(low, std::nullopt);
  }
  if (!low) {
    low = {.fall = level.time, .cut = first};
    if (level.chip_pulls) low->starter = *level.chip_pulls ? Party::Chip : Party::Host;
  }
  low->chip_pulled = low->chip_pulled || level.chip_pulls.value_or(false);
  return std::nullopt;
}

Interpreter::Interpreter(Interpretation how, Duration start)
    : how_(std::move(how)),
      framer_(how_.is_hdq() ? make_hdq_framer(how_, start) : make_sdq_framer(how_)) {
  decoder_->join(start, how_);
}

void Interpreter::take(const Level& level) {
  if (level.unknown) {
    decoder_->warnings().add(
        monitor::kind::kUnknownLevel, level.time,
        "the wire is X: two outputs drive it against each other, or an output's enable is unknown");
  }
  if (level.volts_before) {
    monitor::Evidence& evidence = decoder_->evidence();
    (level.high ? evidence.lows : evidence.highs).note({level.time, *level.volts_before});
  }
  const std::optional<Pulse> pulse = maker_.take(level);
  if (!pulse) return;
  last_rise_ = pulse->rise;
  // A recording may start while the wire has no supply, or in a bit that cannot be measured.
  if (pulse->cut && pulse->width() >= kSuspectFrom) return decoder_->join(pulse->rise, how_);
  if (pulse->cut && how_.is_hdq() && !how_.is_reset(*pulse)) return;
  cleaner_.take(*pulse);
}

void Interpreter::hold(const Pulse& pulse) {
  held_.push_back(pulse);
  if (pulse.role != Pulse::Role::Stray) unmarked_.push_back(&held_.back());
  if (unmarked_.size() == kFramedAtOnce) decode_held(std::nullopt);
  if (held_.size() == kMostHeld) decode_held(pulse.rise);
}

void Interpreter::decode_held(std::optional<Duration> end) {
  const auto marked = static_cast<std::ptrdiff_t>(framer_(unmarked_, end));
  unmarked_.erase(unmarked_.begin(), unmarked_.begin() + marked);
  while (!held_.empty() && (unmarked_.empty() || &held_.front() != unmarked_.front())) {
    decoder_->take(held_.front());
    held_.pop_front();
  }
}

void Interpreter::catch_up(Duration time) {
  if (maker_.low || !last_rise_ || time - *last_rise_ <= kLongestWait) return;
  cleaner_.flush();
  decode_held(time);
  decoder_->idle_until(time);
}

void Interpreter::finish(Duration end) {
  const std::optional<Pulse>& low = maker_.low;
  const Duration last_high = low ? low->fall : end;
  cleaner_.flush();
  decode_held(last_high);
  decoder_->leave(last_high);

  monitor::Evidence& evidence = decoder_->evidence();
  if (low ? low->cut : !last_rise_) evidence.only_level = !low;
  if (low && low->cut) {
    decoder_->warnings().add(monitor::kind::kNeverHigh, last_high, "the line is never high");
  } else if (end - last_high >= (evidence.whole > 0 ? kStuckFrom : kSuspectFrom)) {
    evidence.stays_low.note(last_high, end - last_high);
  }
}

}  // namespace bqemu::capture
