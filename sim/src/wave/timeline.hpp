#pragma once

#include <functional>
#include <optional>

#include "bqemu/output_file.hpp"
#include "wave/spool.hpp"
#include "wave/wave_file.hpp"

namespace bqemu::wave {

/// A track's number on its timeline.
using TrackId = std::size_t;

struct Track {
  Signal signal;             ///< with the value that it starts with
  bool is_optional = false;  ///< it is left out of the file if it never changes
  bool is_labels = false;    ///< each value is a tag that comes with a text, and 0 is a gap
  bool changed = false;
  std::int64_t least = 0, most = 0;  ///< of the values in the file, once it is written

  bool is_in_file() const { return changed || !is_optional; }
};

/// What a row of labels holds between them.
inline constexpr std::string_view kGapText = " ";

/// A text over a stretch of time. Its tag, which is not 0, is for whoever reads the track back.
struct Label {
  Duration start{}, end{};
  std::string text;
  std::int64_t tag = 1;
};

/// A waveform whose tracks each go at their own pace: a label is known only after its pulses, and a
/// cause only at the end. The tracks wait in a spool, and write() merges them into the file.
class Timeline {
 public:
  /// Throws InputError for a name that is no waveform's, or a file that cannot be written.
  explicit Timeline(std::filesystem::path path);

  /// The probe's read() is not used.
  TrackId add(Signal signal, bool is_optional = false);
  TrackId add_labels(std::string scope, std::string group, std::string name,
                     bool is_optional = false);

  /// Makes a track no longer optional.
  void keep(TrackId id) { tracks_[id].is_optional = false; }

  /// A time before the track's last counts as that one. Of changes at one time the last is written.
  void set(TrackId id, Duration time, std::int64_t value);

  /// 1 from `start` to `end`. It joins a pulse that it overlaps.
  void pulse(TrackId id, Duration start, Duration end);

  /// It cuts the label before it short, or lengthens that one over a gap of at most `bridge`.
  void label(TrackId id, const Label& label, Duration bridge = {});

  /// Reads a track back, in order. A value lasts until the next; the gaps at 0 are left out.
  void for_each(TrackId id, const std::function<void(const Label&)>& visit) const;

  /// Writes the file. One that would start before 0 is moved to start there. Throws InputError.
  void write(Duration start, Duration end);

  const std::filesystem::path& path() const { return path_; }
  const std::vector<Track>& tracks() const { return tracks_; }

  /// After write(), what a view must know: how far the file's times are from the tracks', and what
  /// WaveFile tells.
  Duration shift() const { return shift_; }
  bool stores_reals() const { return file_->stores_reals(); }
  std::map<std::int64_t, std::string> words_of(TrackId id) const;

 private:
  struct Tail {
    std::optional<Duration> time;
    std::int64_t value = 0;
    std::optional<Duration> ends_at;  // the last pulse or label, which the next may yet prolong
  };
  class Cursor;

  void append(TrackId id, Duration time, std::int64_t value, std::string_view text);
  void end_before(TrackId id, Duration time);
  void declare_signals();

  std::filesystem::path path_;
  std::optional<OutputFile> claim_;  // a pipe must stay open from when it was first tried
  Spool spool_;
  std::vector<Track> tracks_;
  std::vector<Tail> tails_;

  Duration shift_{};
  std::vector<TrackId> written_;  // in the file's order
  std::vector<Signal> signals_;   // likewise
  std::string_view text_;         // of the change that is being written
  std::unique_ptr<WaveFile> file_;
};

}  // namespace bqemu::wave
