#pragma once

#include <map>

#include "wave/timeline.hpp"

namespace bqemu::wave {

/// What the monitor makes of the wire, as tracks.
class BusTracks {
 public:
  /// The tags of the byte track.
  enum ByteTag : std::int64_t { kPlainByte = 1, kChipsData, kWrongByte };

  explicit BusTracks(Timeline& timeline);

  /// `chip` is the one that a transfer is for.
  void show(const Annotation& annotation, std::size_t chip);

  /// Call after the last annotation.
  void flush();

  TrackId bytes() const { return byte_; }

  /// Each is tagged with its chip, counted from 1.
  TrackId transfers() const { return transfer_; }

  /// Warnings with one id have one tag.
  TrackId warnings() const { return warning_; }

 private:
  void show_byte(const Annotation& byte);
  void show_field(const Annotation& field);
  void show_oldest_warning();

  Timeline& timeline_;
  TrackId should_listen_, should_sample_, bit_, byte_, field_, transfer_, warning_, warning_count_;
  std::multimap<Duration, Label> held_warnings_;  // they come a little out of order
  std::map<std::string, std::int64_t> tags_;      // by a warning's id
  std::optional<Label> last_warning_;
  std::int64_t warnings_shown_ = 0;
};

}  // namespace bqemu::wave
