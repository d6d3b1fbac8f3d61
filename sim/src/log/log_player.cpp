#include "bqemu/log_player.hpp"

#include <cmath>
#include <utility>

#include "log/limited_volts.hpp"

namespace bqemu {
namespace {

std::optional<Voltage> full_scale_of(const Bench& bench) {
  const auto die = bench.chip_count() > 0 ? bench.chip().die_traits() : std::nullopt;
  return die ? std::optional(die->full_scale) : std::nullopt;
}

}  // namespace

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
