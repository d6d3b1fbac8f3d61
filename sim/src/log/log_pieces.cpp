#include <algorithm>
#include <limits>
#include <utility>

#include "bqemu/log_player.hpp"
#include "support/clipped_line.hpp"

namespace bqemu {

Environment LogPiece::applied_to(Environment environment, const LogSource& source) const {
  environment.sense = volts((amperes - amperes_beyond) * source.rsense.ohms);
  environment.temperature = temperature.value_or(environment.temperature);
  if (voltage && source.divider > 0) environment.sb = volts(voltage->volts() / source.divider);
  return environment;
}

LogPieces::LogPieces(const LogSource& source, std::optional<Voltage> full_scale, Duration grain)
    : kept_samples_(source.kept_samples),
      most_amperes_(full_scale ? full_scale->volts() / source.rsense.ohms
                               : std::numeric_limits<double>::max()),
      grain_(grain) {
  if (!kept_samples_) reader_.emplace(source.path, source.options);
}

std::optional<LogPiece> LogPieces::next() {
  constexpr Duration kLongest = 100 * kGaugeTick;
  if (!advance_to(time_)) return std::nullopt;
  const auto grains =
      std::max<std::int64_t>(std::min(reversal_after(time_) - time_, kLongest) / grain_, 1);
  LogPiece piece{.start = time_,
                 .end = time_ + grains * grain_,
                 .temperature = from_.temperature,
                 .voltage = from_.voltage};
  if (from_.voltage && to_.voltage && time_ > from_.time) {
    const double part = to_seconds(time_ - from_.time) / to_seconds(to_.time - from_.time);
    piece.voltage = volts(std::lerp(from_.voltage->volts(), to_.voltage->volts(), part));
  }

  piece.lowest = piece.highest = amperes_at(time_);
  while (time_ < piece.end && advance_to(time_)) {
    const Duration until = std::min(piece.end, reversal_after(time_));
    const double first = amperes_at(time_), last = amperes_at(until), mean = (first + last) / 2;
    const double seconds = to_seconds(until - time_);
    (mean > 0 ? piece.mah_in : piece.mah_out) += std::abs(mean) * seconds * kMahPerAmpereSecond;
    piece.amperes_beyond += (mean - clipped_mean(first, last, -most_amperes_, most_amperes_)) *
                            seconds / to_seconds(piece.end - piece.start);
    piece.lowest = std::min({piece.lowest, first, last});
    piece.highest = std::max({piece.highest, first, last});
    piece.rise_amperes += last - first;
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
    std::optional<LogSample> sample = reader_ ? reader_->next() : kept_samples_();
    if (!sample) return false;
    if (!sample->temperature) sample->temperature = to_.temperature;
    if (!sample->voltage) sample->voltage = to_.voltage;
    from_ = std::exchange(to_, *sample);
  }
  return true;
}

double LogPieces::amperes_at(Duration time) const {
  if (time == from_.time || time == to_.time) return (time == to_.time ? to_ : from_).amperes;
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

}  // namespace bqemu
