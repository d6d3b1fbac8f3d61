#include "bqemu/log_player.hpp"

#include <cmath>
#include <utility>

namespace bqemu {

// Drives one pack along the straight lines between the log's samples.
struct LogPlayer::State : std::enable_shared_from_this<State> {
  State(Bench& on, Pack& into, const LogSource& log, std::function<void(const LogPiece&)> callback)
      : bench(on),
        pack(into),
        source(log),
        pieces(log, {}, Duration{1}),
        on_piece(std::move(callback)),
        start(on.now()) {
    pack.set_sense({});  // ends any other load
  }

  void play_next() {
    done_in += piece.mah_in;
    done_out += piece.mah_out;
    const std::optional<LogPiece> next = pieces.next();
    // A new temperature costs a clock, so a fast log gives only one for each tick, and its last.
    if (next ? spans_tick(*next) : !spans_tick(piece)) set_temperature_and_sb(next.value_or(piece));
    piece = next.value_or(LogPiece{});
    set_sense();
    if (!next) return;
    if (on_piece) on_piece(piece);
    bench.at(start + piece.end, [weak = weak_from_this()] {
      if (const auto alive = weak.lock()) alive->play_next();
    });
  }

  bool spans_tick(const LogPiece& one) const {
    return one.start == Duration{} ||
           (start + one.start) / kGaugeTick != (start + one.end) / kGaugeTick;
  }

  void set_temperature_and_sb(const LogPiece& from) {
    const Environment& present = pack.environment();
    Environment next = from.applied_to(present, source);
    next.sense = present.sense;
    if (next.temperature != present.temperature || next.sb != present.sb) pack.set(next);
  }

  // A steady level is quicker to simulate than a slope, so a line is made level if cutting it short
  // would misplace less than a ten-thousandth of a count.
  void set_sense() {
    constexpr double kVoltsPerStep = 1e-7, kNegligibleVoltSeconds = 1e-6;
    if (piece.amperes == 0) return pack.follow_line({}, {}, {});
    const Duration length = piece.end - piece.start;
    const double mean = piece.amperes * source.rsense.ohms,
                 rise = piece.rise_amperes * source.rsense.ohms;
    if (length < kGaugeTick || std::abs(rise) * to_seconds(length) / 8 > kNegligibleVoltSeconds) {
      return pack.follow_line(volts(mean - rise / 2), volts(mean + rise / 2), length);
    }
    // A sleeping device draws less than the chips' step of 0.1 uV, so the remainder is carried.
    const double wanted = mean + owed_volt_seconds / to_seconds(length);
    const double level = std::round(wanted / kVoltsPerStep) * kVoltsPerStep;
    owed_volt_seconds = (wanted - level) * to_seconds(length);
    pack.follow_line({}, volts(level), {});
  }

  // The part of this piece's charge that has flowed.
  double part_played() const {
    if (piece.amperes == 0) return 0;
    const double part =
        to_seconds(bench.now() - start - piece.start) / to_seconds(piece.end - piece.start);
    return part * (1 + piece.rise_amperes / piece.amperes * (part - 1) / 2);
  }

  Bench& bench;
  Pack& pack;
  LogSource source;
  LogPieces pieces;
  std::function<void(const LogPiece&)> on_piece;
  Duration start;
  LogPiece piece;
  double done_in = 0, done_out = 0, owed_volt_seconds = 0;
};

LogPlayer::LogPlayer(Bench& bench, const LogSource& source,
                     std::function<void(const LogPiece&)> on_piece) {
  for (Pack* pack : bench.selected_packs()) {
    states_.push_back(std::make_shared<State>(bench, *pack, source, std::exchange(on_piece, {})));
    states_.back()->play_next();
  }
}

double LogPlayer::amperes() const {
  return states_.at(0)->piece.amperes;
}

double LogPlayer::mah_in() const {
  const State& state = *states_.at(0);
  return state.done_in + state.piece.mah_in * state.part_played();
}

double LogPlayer::mah_out() const {
  const State& state = *states_.at(0);
  return state.done_out + state.piece.mah_out * state.part_played();
}

void play(Bench& bench, const LogSource& source) {
  for (Pack* pack : bench.selected_packs()) play(bench, *pack, source);
}

void play(Bench& bench, Pack& pack, const LogSource& source) {
  const auto state = std::make_shared<LogPlayer::State>(bench, pack, source, nullptr);
  state->play_next();
  pack.keep_load(state);
}

}  // namespace bqemu
