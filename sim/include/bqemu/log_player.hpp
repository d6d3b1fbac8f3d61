#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bqemu/bench.hpp"
#include "bqemu/log.hpp"

namespace bqemu {

/// Gives a log's next sample, or nothing at its end. A copy goes on from the same place, by itself.
using LogSamples = std::function<std::optional<LogSample>()>;

/// A battery log, and how the battery is wired to the gauge.
struct LogSource {
  std::filesystem::path path;
  LogOptions options;
  Resistance rsense;
  double divider = 0;            ///< the log's voltage over that at SB; 0 leaves SB alone
  LogSamples kept_samples = {};  ///< those of a LogSurvey, to save reading the file again
};

struct LogSurvey {
  Duration duration{};
  std::size_t samples = 0;
  std::size_t skipped_rows = 0;
  bool has_voltage = false;
  std::string description;            ///< what the reader chose
  std::vector<std::string> warnings;  ///< each starts with its file and line
  LogSamples kept_samples = {};       ///< empty if there was no room to keep them
};

/// Reads the whole log, so that a bad one throws InputError before anything runs.
LogSurvey survey_log(const LogSource& source, const ChipType& chip);

inline constexpr double kMahPerAmpereSecond = 1 / 3.6;

/// A stretch of the log as constant inputs.
struct LogPiece {
  Duration start{}, end{};
  double amperes = 0;  ///< the mean, so that no charge is lost
  double mah_in = 0, mah_out = 0;
  std::optional<Temperature> temperature;
  std::optional<Voltage> voltage;
  double lowest = 0, highest = 0;  ///< of the current
  double amperes_beyond = 0;       ///< the part of the mean that lies beyond the chip's range
  double rise_amperes = 0;         ///< from its start to its end, if it spans no sample

  /// `environment` with this piece's sense voltage, temperature and SB.
  Environment applied_to(Environment environment, const LogSource& source) const;
};

/// Cuts a log, taken as straight lines between its samples, into pieces of whole grains.
/// A piece lasts at most a second, and only one of a single grain spans a sample or a reversal.
class LogPieces {
 public:
  /// A chip clips before it averages, so the pieces must know its range.
  explicit LogPieces(const LogSource& source, std::optional<Voltage> full_scale = {},
                     Duration grain = kGaugeTick);

  std::optional<LogPiece> next();

 private:
  bool advance_to(Duration time);
  double amperes_at(Duration time) const;
  Duration reversal_after(Duration time) const;

  LogSamples kept_samples_;
  std::optional<LogReader> reader_;  // if there are none
  double most_amperes_;
  Duration grain_;
  LogSample from_, to_;
  Duration time_{};
};

/// Plays a log into a bench's selected packs from now on, while the caller waits or uses the bus.
/// At its end the current stops.
class LogPlayer {
 public:
  LogPlayer(Bench& bench, const LogSource& source,
            std::function<void(const LogPiece&)> on_piece = {});

  double amperes() const;

  /// The log's own integral up to now.
  double mah_in() const;
  double mah_out() const;

 private:
  struct State;
  friend void play(Bench& bench, Pack& pack, const LogSource& source);

  std::vector<std::shared_ptr<State>> states_;  // one for each pack
};

/// As LogPlayer, but each pack keeps its player, until its sense voltage is next set.
void play(Bench& bench, const LogSource& source);
void play(Bench& bench, Pack& pack, const LogSource& source);

}  // namespace bqemu
