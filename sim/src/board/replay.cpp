#include <fmt/format.h>

#include <algorithm>

#include "bqemu/board.hpp"
#include "bqemu/error.hpp"
#include "bqemu/model.hpp"

namespace bqemu {
namespace {

constexpr Duration kClockPeriod = kGaugeTick * (std::int64_t{1} << 32);
constexpr Duration kLongestPause = std::chrono::milliseconds{100};

// Gauge time from the board's own clock, or failing that from the PC's.
class GaugeClock {
 public:
  GaugeClock(Board& board, int speed)
      : board_(board), speed_(speed), on_board_(board.status().gauge_time.has_value()) {
    reading_ = on_board_ ? board_time() : board_.link().now();
  }

  Duration now() {
    const Duration last = reading_;
    reading_ = on_board_ ? board_time() : board_.link().now();
    if (!on_board_) return elapsed_ += (reading_ - last) * speed_;
    const Duration step = (reading_ - last + kClockPeriod) % kClockPeriod;
    if (step > kClockPeriod / 2) throw BusError(board_.link().name() + ": the board has restarted");
    return elapsed_ += step;
  }

  /// Lets part of `remaining` pass.
  void pause(Duration remaining) {
    board_.link().read(std::clamp<Duration>(remaining / speed_ / 2, std::chrono::microseconds{100},
                                            kLongestPause));
  }

 private:
  Duration board_time() { return board_.status().gauge_time.value_or(Duration{}); }

  Board& board_;
  int speed_;
  bool on_board_;
  Duration reading_{}, elapsed_{};
};

// The next pieces of the log as one, so that a step is never shorter than the link can manage.
std::optional<LogPiece> next_step(LogPieces& pieces, Duration earliest_end) {
  std::optional<LogPiece> step = pieces.next();
  if (!step) return step;
  double ampere_seconds_beyond = step->amperes_beyond * to_seconds(step->end - step->start);
  while (step->end < earliest_end) {
    const std::optional<LogPiece> piece = pieces.next();
    if (!piece) break;
    ampere_seconds_beyond += piece->amperes_beyond * to_seconds(piece->end - piece->start);
    step->end = piece->end;
    step->mah_in += piece->mah_in;
    step->mah_out += piece->mah_out;
    step->temperature = piece->temperature;
    step->voltage = piece->voltage;
  }
  step->amperes =
      (step->mah_in - step->mah_out) / kMahPerAmpereSecond / to_seconds(step->end - step->start);
  step->amperes_beyond = ampere_seconds_beyond / to_seconds(step->end - step->start);
  return step;
}

void apply(const LogPiece& step, const LogSource& source, BoardSettings& settings) {
  const Environment environment =
      step.applied_to({.temperature = settings.temperature, .sb = settings.sb}, source);
  settings.sense = environment.sense;
  settings.temperature = environment.temperature;
  settings.sb = environment.sb;
  if (step.temperature) settings.measure_temperature = false;
  if (step.voltage && source.divider > 0) settings.measure_sb = false;
}

}  // namespace

BoardReplayResult replay(Board& board, const LogSource& source, int speed,
                         const std::function<bool(Duration)>& go_on) {
  if (speed < 1 || speed > BoardSettings::kFastest) {
    throw InputError(fmt::format("a replay's speed is from 1 to {}", BoardSettings::kFastest));
  }
  LogPieces pieces(source, board.chip().full_scale);
  BoardSettings settings = board.settings();
  if (settings.supply != Supply::On) throw InputError("the gauge is off; set power=on first");
  const BoardSettings before = settings;
  settings.sense = {};
  settings.measure_sense = false;
  settings.speed = speed;
  board.set(settings);

  // Each change is timed by the reading that follows it, so their common delay drops out.
  GaugeClock clock(board, speed);
  board.set(settings);
  Duration latency = clock.now(), now = latency;
  std::optional<Duration> start;
  BoardReplayResult result;
  double amperes = 0;
  const auto change_to = [&](const LogPiece& step) {
    apply(step, source, settings);
    board.set(settings);
    const Duration changed = clock.now();
    latency = std::min(latency, changed - now);
    now = changed;
    if (!start) start = now;
    (amperes > 0 ? result.mah_in : result.mah_out) +=
        std::abs(amperes) * to_seconds(now - *start - result.duration) * kMahPerAmpereSecond;
    result.duration = now - *start;
    amperes = step.amperes;
  };

  bool wanted = true;
  while (wanted) {
    const auto step = next_step(pieces, (start ? now - *start + latency : Duration{}) + latency);
    if (!step) break;
    change_to(*step);
    result.log_mah_in += step->mah_in;
    result.log_mah_out += step->mah_out;
    const Duration due = *start + step->end - latency * 5 / 4;  // a reading is half the latency
    while ((wanted = !go_on || go_on(now - *start)) && now < due) {
      clock.pause(due - now);
      now = clock.now();
    }
  }
  change_to({});
  settings.speed = before.speed;
  settings.measure_sense = before.measure_sense;
  settings.measure_temperature = before.measure_temperature;
  settings.measure_sb = before.measure_sb;
  board.set(settings);
  return result;
}

}  // namespace bqemu
