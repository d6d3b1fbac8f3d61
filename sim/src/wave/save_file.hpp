#pragma once

#include "wave/opening.hpp"

namespace bqemu::wave {

/// GTKWave's numbers for them.
enum class Colour { Green = 0, Red = 1, Orange = 2, Yellow = 3, Violet = 7 };

/// Writes a GTKWave save file, row by row.
class SaveFile {
 public:
  /// How many rows its window has room for.
  static constexpr int kRows = 38;

  /// The timeline must have been written. GTKWave has room for the first 26 markers. `names_width`
  /// is that of the column of names and values, in pixels.
  SaveFile(const std::filesystem::path& path, const Timeline& timeline, const Frame& frame,
           const std::vector<Marker>& markers, int names_width);

  /// Groups may nest.
  void begin_group(const std::string& title, bool is_folded);
  void end_group();

  void add_trace(TrackId id, Colour colour);

  /// Its name gains its range, as GTKWave draws no scale.
  void add_analog_trace(TrackId id, Colour colour, int rows);

  void commit() { file_.commit(); }

 private:
  std::string name_of(const Signal& signal) const;
  std::filesystem::path write_filter(TrackId id) const;

  std::filesystem::path path_;
  OutputFile file_;
  const Timeline& timeline_;
  std::vector<std::pair<std::string, unsigned>> groups_;  // the open ones, with their flags
  int filters_ = 0;
};

}  // namespace bqemu::wave
