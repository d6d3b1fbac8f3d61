#include "bqemu/log_player.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "log/limited_volts.hpp"
#include "support/clipped_line.hpp"

namespace bqemu {
namespace {

constexpr std::int64_t kMostTicksInPiece = 100;
constexpr double kMahPerAmpereSecond = 1 / 3.6;

std::optional<Voltage> full_scale_of(const Bench& bench) {
  const auto die = bench.chip_count() > 0 ? bench.chip().die_traits() : std::nullopt;
  return die ? std::optional(die->full_scale) : std::nullopt;
}

}  // namespace

Environment LogPiece::applied_to(Environment environment, const LogSource& source) const {
  environment.sense = limited_volts((amperes - amperes_beyond) * source.rsense.ohms);
  environment.temperature = temperature.value_or(environment.temperature);
  if (voltage && source.divider > 0)
    environment.sb = limited_volts(voltage->volts() / source.divider);
  return environment;
}

LogPieces::LogPieces(const LogSource& source, std::optional<Voltage> full_scale)
    : reader_(source.path, source.options),
      most_amperes_(full_scale ? full_scale->volts() / source.rsense.ohms
                               : std::numeric_limits<double>::max()) {
  to_ = reader_.next().value_or(LogSample{});
}

std::optional<LogPiece> LogPieces::next() {
  if (!advance_to(time_)) return std::nullopt;
  const auto ticks =
      std::clamp<std::int64_t>((reversal_after(time_) - time_) / kGaugeTick, 1, kMostTicksInPiece);
  LogPiece piece{.start = time_,
                 .end = time_ + ticks * kGaugeTick,
                 .temperature = from_.temperature,
                 .voltage = from_.voltage};
  if (from_.voltage && to_.voltage) {
    const double part = to_seconds(time_ - from_.time) / to_seconds(to_.time - from_.time);
    piece.voltage = volts(std::lerp(from_.voltage->volts(), to_.voltage->volts(), part));
  }

  piece.lowest = piece.highest = amperes_at(time_);
  while (time_ < piece.end && advance_to(time_)) {
    const Duration until = std::min(piece.end, reversal_after(time_));
    const double first = amperes_at(time_), last = amperes_at(until), mean = (first + last) / 2;
    const double seconds = to_seconds(until - time_);
    (mean > 0 ? piece.mah_in : piece.mah_out) += std::abs(mean) * seconds * kMahPerAmpereSecond;
    piece.amperes_beyond += (mean - clipped_mean(first, last, most_amperes_)) * seconds /
                            to_seconds(piece.end - piece.start);
    piece.lowest = std::min({piece.lowest, first, last});
    piece.highest = std::max({piece.highest, first, last});
    time_ = until;
  }
  time_ = piece.end;
  piece.amperes =
      (piece.mah_in - piece.mah_out) / kMahPerAmpereSecond / to_seconds(piece.end - piece.start);
  return piece;
}

// Makes `from_` to `to_` the line that holds `time`. False past the end of the log.
bool LogPieces::advance_to(Duration time) {
  while (to_.time <= time) {
    std::optional<LogSample> sample = reader_.next();
    if (!sample) return false;
    if (!sample->temperature) sample->temperature = to_.temperature;
    if (!sample->voltage) sample->voltage = to_.voltage;
    from_ = std::exchange(to_, *sample);
  }
  return true;
}

double LogPieces::amperes_at(Duration time) const {
  return std::lerp(from_.amperes, to_.amperes,
                   to_seconds(time - from_.time) / to_seconds(to_.time - from_.time));
}

// Where the present line crosses zero after `time`, or else its end.
Duration LogPieces::reversal_after(Duration time) const {
  if (from_.amperes * to_.amperes >= 0) return to_.time;
  const double part = from_.amperes / (from_.amperes - to_.amperes);
  const Duration reversal =
      from_.time + std::chrono::round<Duration>((to_.time - from_.time) * part);
  return reversal > time ? std::min(reversal, to_.time) : to_.time;
}

struct LogPlayer::State : std::enable_shared_from_this<State> {
  State(Bench& on, const LogSource& log, std::function<void(const LogPiece&)> callback)
      : bench(on),
        source(log),
        pieces(log, full_scale_of(on)),
        on_piece(std::move(callback)),
        start(on.now()) {}

  void play_next() {
    done_in += piece.mah_in;
    done_out += piece.mah_out;
    const std::optional<LogPiece> next = pieces.next();
    piece = next.value_or(LogPiece{});
    Environment environment = piece.applied_to(bench.environment(), source);
    environment.sense = sense_in_whole_steps();
    bench.set(environment);
    if (!next) return;
    if (on_piece) on_piece(piece);
    bench.at(start + piece.end, [weak = weak_from_this()] {
      if (const auto alive = weak.lock()) alive->play_next();
    });
  }

  // A sleeping device draws less than the chips' step of 0.1 uV, so what rounding drops is carried.
  Voltage sense_in_whole_steps() {
    constexpr double kVoltsPerStep = 1e-7;
    if (piece.amperes == 0) return {};
    const double seconds = to_seconds(piece.end - piece.start);
    const double exact = (piece.amperes - piece.amperes_beyond) * source.rsense.ohms;
    const double wanted = exact + owed_volt_seconds / seconds;
    const double level = std::round(wanted / kVoltsPerStep) * kVoltsPerStep;
    owed_volt_seconds = (wanted - level) * seconds;
    return limited_volts(level);
  }

  double part_played() const {
    if (piece.end == piece.start) return 0;
    return to_seconds(bench.now() - start - piece.start) / to_seconds(piece.end - piece.start);
  }

  Bench& bench;
  LogSource source;
  LogPieces pieces;
  std::function<void(const LogPiece&)> on_piece;
  Duration start;
  LogPiece piece;
  double done_in = 0, done_out = 0, owed_volt_seconds = 0;
};

LogPlayer::LogPlayer(Bench& bench, const LogSource& source,
                     std::function<void(const LogPiece&)> on_piece)
    : state_(std::make_shared<State>(bench, source, std::move(on_piece))) {
  bench.set_sense({});  // ends a pulsed load or another log
  state_->play_next();
}

double LogPlayer::amperes() const {
  return state_->piece.amperes;
}

double LogPlayer::mah_in() const {
  return state_->done_in + state_->piece.mah_in * state_->part_played();
}

double LogPlayer::mah_out() const {
  return state_->done_out + state_->piece.mah_out * state_->part_played();
}

void play(Bench& bench, const LogSource& source) {
  bench.keep_load(std::make_shared<LogPlayer>(bench, source));
}

}  // namespace bqemu
