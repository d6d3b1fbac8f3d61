#include "bqemu/log_player.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "bqemu/error.hpp"

namespace bqemu {
namespace {

constexpr std::int64_t kMostTicksInPiece = 100;
constexpr double kMahPerAmpereSecond = 1 / 3.6;
constexpr double kLargestDivider = 1000;
constexpr Voltage kSbFullScale{1'250'000'000};

Voltage limited_volts(double value) {
  return volts(std::clamp(value, -1e3, 1e3));
}

// Counts the samples that a chip cannot represent, and remembers the first.
struct Excess {
  std::size_t count = 0, first_line = 0;
  std::string first_value;

  template <typename Quantity>
  void check(Quantity value, Quantity least, Quantity most, std::size_t line) {
    if ((value >= least && value <= most) || count++ > 0) return;
    first_line = line;
    first_value = to_string(value);
  }
};

}  // namespace

LogSurvey survey_log(const LogSource& source, const ChipType& chip) {
  const bool has_sb = std::ranges::find(chip.inputs, "sb") != chip.inputs.end();
  const bool divided = source.divider != 0;
  if (divided && !has_sb) throw InputError(fmt::format("the {} takes no divider", chip.name));
  if (divided && !(source.divider >= 1 && source.divider <= kLargestDivider)) {
    throw InputError(fmt::format("a divider is from 1 to {:g}", kLargestDivider));
  }

  LogReader reader(source.path, source.options);
  LogSurvey survey;
  Excess sense, temperature, sb;
  while (const auto sample = reader.next()) {
    ++survey.samples;
    survey.duration = sample->time;
    survey.has_voltage = survey.has_voltage || sample->voltage;
    sense.check(limited_volts(sample->amperes * source.rsense.ohms), -chip.full_scale,
                chip.full_scale, sample->line);
    temperature.check(sample->temperature.value_or(Temperature{}), chip.coldest, chip.hottest,
                      sample->line);
    if (divided && sample->voltage) {
      sb.check(limited_volts(sample->voltage->volts() / source.divider), {}, kSbFullScale,
               sample->line);
    }
  }
  if (divided && !survey.has_voltage) {
    throw InputError(source.path.string() + ": a divider is given, but the log has no voltage");
  }
  survey.description = reader.describe();
  survey.skipped_rows = reader.skipped_rows();

  const auto warn = [&](const Excess& excess, std::string_view what, const std::string& advice) {
    if (excess.count == 0) return;
    survey.warnings.push_back(fmt::format(
        "{}:{}: warning: a {} of {} is beyond the {}'s range and saturates, as in {} rows in all{}",
        source.path.string(), excess.first_line, what, excess.first_value, chip.name, excess.count,
        advice));
  };
  warn(sense, "sense voltage", "; the range is " + to_string(chip.full_scale) + " either way");
  warn(temperature, "temperature", "");
  warn(sb, "divided voltage", "; SB ends at " + to_string(kSbFullScale));
  if (has_sb && !divided) {
    survey.warnings.push_back(source.path.string() +
                              ": warning: without a divider SB stays fixed, so the gauge never "
                              "sees EDV and learns no capacity");
  }
  return survey;
}

Environment LogPiece::applied_to(Environment environment, const LogSource& source) const {
  environment.sense = limited_volts(amperes * source.rsense.ohms);
  environment.temperature = temperature.value_or(environment.temperature);
  if (voltage && source.divider > 0)
    environment.sb = limited_volts(voltage->volts() / source.divider);
  return environment;
}

LogPieces::LogPieces(const LogSource& source) : reader_(source.path, source.options) {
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

  while (time_ < piece.end && advance_to(time_)) {
    const Duration until = std::min(piece.end, reversal_after(time_));
    const double mean = (amperes_at(time_) + amperes_at(until)) / 2;
    (mean > 0 ? piece.mah_in : piece.mah_out) +=
        std::abs(mean) * to_seconds(until - time_) * kMahPerAmpereSecond;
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
      : bench(on), source(log), pieces(log), on_piece(std::move(callback)), start(on.now()) {}

  void play_next() {
    done_in += piece.mah_in;
    done_out += piece.mah_out;
    const std::optional<LogPiece> next = pieces.next();
    piece = next.value_or(LogPiece{});
    bench.set(piece.applied_to(bench.environment(), source));
    if (!next) return;
    if (on_piece) on_piece(piece);
    bench.at(start + piece.end, [weak = weak_from_this()] {
      if (const auto alive = weak.lock()) alive->play_next();
    });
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
  double done_in = 0, done_out = 0;
};

LogPlayer::LogPlayer(Bench& bench, const LogSource& source,
                     std::function<void(const LogPiece&)> on_piece)
    : state_(std::make_shared<State>(bench, source, std::move(on_piece))) {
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

}  // namespace bqemu
