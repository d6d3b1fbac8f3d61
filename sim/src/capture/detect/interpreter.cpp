#include "capture/detect/interpreter.hpp"

#include <utility>

namespace bqemu::capture {
namespace {

using namespace std::chrono_literals;

// No host's break or reset lasts so long: a UART's at 1200 baud is 7.5 ms.
constexpr Duration kStuckFrom = 10ms;

// Twice the longest reset. Such a low is suspect where no transfer has come before it.
constexpr Duration kSuspectFrom = 2ms;

}  // namespace

std::optional<Pulse> PulseMaker::take(const Level& level) {
  const bool first = !std::exchange(started_, true);
  if (level.high != invert_) {
    if (low_) low_->rise = level.time;
    return std::exchange(low_, std::nullopt);
  }
  if (!low_) {
    low_ = {.fall = level.time, .cut = first};
    if (level.chip_pulls) low_->starter = *level.chip_pulls ? Party::Chip : Party::Host;
  }
  low_->chip_pulled = low_->chip_pulled || level.chip_pulls.value_or(false);
  return std::nullopt;
}

Interpreter::Interpreter(Interpretation how, Duration start)
    : how_(std::move(how)),
      decoder_(monitor::make_decoder(*how_.type)),
      maker_(how_.inverted),
      cleaner_(how_.statistics, [this](const Pulse& pulse) { framer_->take(pulse); }) {
  const auto decode = [this](const Pulse& pulse) { decoder_->take(pulse); };
  framer_ = how_.type->bus == Bus::Hdq ? make_hdq_framer(how_.statistics, decode)
                                       : make_sdq_framer(how_.statistics, decode);
  decoder_->join(start, how_.calibration);
}

void Interpreter::take(const Level& level) {
  if (level.unknown) {
    decoder_->warnings().add(
        monitor::kind::kUnknownLevel, level.time,
        "the wire is X: two outputs drive it against each other, or an output's enable is unknown");
  }
  if (level.volts_before) note_volts(!level.high, {level.time, *level.volts_before});
  const std::optional<Pulse> pulse = maker_.take(level);
  if (!pulse) return;
  last_rise_ = pulse->rise;
  if (pulse->cut && pulse->width() >= kSuspectFrom) {
    return decoder_->join(pulse->rise, how_.calibration);  // the wire had no supply
  }
  if (pulse->cut && how_.type->bus == Bus::Hdq && !how_.statistics.is_reset(*pulse)) return;
  cleaner_.take(*pulse);
}

void Interpreter::note_volts(bool high, const monitor::HeldLevel& level) {
  const auto keep = [&](std::optional<monitor::HeldLevel>& kept, auto is_beyond) {
    if (!kept || is_beyond(level.volts, kept->volts)) kept = level;
  };
  monitor::Evidence& evidence = decoder_->evidence();
  keep(high ? evidence.lowest_high : evidence.lowest_low, std::less{});
  if (!high) keep(evidence.highest_low, std::greater{});
}

void Interpreter::catch_up(Duration time) {
  if (!maker_.open() && last_rise_ && time - *last_rise_ > Framer::kLongestWait) flush(time);
}

void Interpreter::finish(Duration end) {
  const std::optional<Pulse>& low = maker_.open();
  flush(low ? low->fall : end);
  decoder_->leave(low ? low->fall : end);
  if (low) {
    judge_last_low(*low, end);
  } else if (!last_rise_) {
    decoder_->evidence().only_level = true;
  }
}

void Interpreter::flush(Duration time) {
  cleaner_.flush();
  framer_->flush(time);
  decoder_->idle_until(time);
}

void Interpreter::judge_last_low(const Pulse& low, Duration end) {
  monitor::Evidence& evidence = decoder_->evidence();
  if (low.cut) {
    evidence.only_level = false;
    decoder_->warnings().add(monitor::kind::kNeverHigh, low.fall, "the line is never high");
  } else if (end - low.fall >= (evidence.whole > 0 ? kStuckFrom : kSuspectFrom)) {
    evidence.stays_low.note(low.fall, end - low.fall);
  }
}

}  // namespace bqemu::capture
