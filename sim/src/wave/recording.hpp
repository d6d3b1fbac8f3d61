#pragma once

#include "wave/notes.hpp"
#include "wave/views.hpp"

namespace bqemu::wave {

/// What is known only when a recording ends.
struct Ending {
  Duration start{}, end{};
  std::vector<Warning> warnings{};
  std::vector<Cause> causes{};
  std::vector<PackWarning> pack_warnings{};
  bool has_view = false;  ///< write_view() will follow, with this focus
  Duration focus{};
};

/// A waveform with what the monitor decodes and finds, and its views. Runs, drivers, captures and a
/// board's trace all come through here; each adds the tracks of its own wire to timeline().
class Recording {
 public:
  static constexpr std::size_t kMostFailures = 1000;  ///< later ones are left out

  /// Throws InputError for a bad path.
  explicit Recording(const std::filesystem::path& path) : timeline_(path) {}
  Recording(const Recording&) = delete;
  Recording& operator=(const Recording&) = delete;

  Timeline& timeline() { return timeline_; }

  /// Adds the probes of a bench's chips, each chip in a scope of its own. Call it at most once.
  void add_chips(const Bench& bench, const std::vector<ChipConfig>& chips);

  /// Adds a track that sample() keeps up to date.
  TrackId add_probe(Signal signal, bool is_optional = false);
  void sample(Duration time);

  /// Adds the rows that show() fills.
  void add_decode();
  void show(const Annotation& annotation);

  void show_statement(const Label& statement);

  /// `name` is for its marker, and `text` has expected against actual.
  void show_failure(const Subject& subject, std::string name, std::string text);

  bool has_decode() const { return bus_.has_value(); }
  bool has_failed() const { return !failures_.empty(); }

  /// The chip that statements about the battery are for.
  std::size_t chip_in_view() const;

  /// Writes the file. Throws InputError.
  void close(const Ending& ending);

  /// After close(). The view opens on the first failure, or else the first warning or cause. If
  /// there is none, or `focus` lies elsewhere, it opens on the transfer at `focus`. A long
  /// recording also gets an overview beside it.
  void write_view(const std::filesystem::path& path, Duration focus = {},
                  const std::vector<Marker>& markers = {}) const;

 private:
  struct Sampled {
    std::function<std::int64_t()> read;
    std::int64_t value;
    TrackId track;
  };

  struct Failed {
    Subject subject;
    std::string name, text;
  };

  // A text that stands where the view opens, and at its own time if it has one.
  struct Remark {
    std::optional<Duration> time;
    std::string text;
  };

  std::size_t addressed_chip(const Transfer& transfer) const;

  bool is_long() const;
  void choose_subject(const Ending& ending);
  Frame frame_for(Duration focus) const;
  Duration end_with_room_for(const Frame& frame) const;
  void label_failures();
  void label_advice();
  void label_remarks(Notes notes, const std::vector<Remark>& remarks);
  void label_summary(const Ending& ending);

  Timeline timeline_;
  std::vector<Sampled> sampled_;
  const Bench* bench_ = nullptr;
  std::vector<Bytes> chip_ids_;
  std::multimap<const Pack*, TrackId> pack_tracks_;
  std::vector<ChipNames> chip_names_;
  std::optional<BusTracks> bus_;
  TrackId statement_ = 0, failure_ = 0;
  std::vector<Failed> failures_;

  // From close() on.
  Duration start_{}, end_{};
  bool is_drawn_on_ = false;  // the file goes on after `end_`
  std::optional<Subject> subject_;
  Frame frame_;
  std::vector<Marker> markers_;
};

}  // namespace bqemu::wave
