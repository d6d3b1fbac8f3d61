#pragma once

#include "wave/timeline.hpp"

namespace bqemu::wave {

/// Long texts. Each is wrapped to a screen's width, and takes as many rows
/// as it needs: `name`, then `name_2` and so on.
class Notes {
 public:
  Notes(Timeline& timeline, std::string group, std::string name, std::string_view fill);

  /// In the order of time. What finds no free row is left out.
  void add(Duration start, Duration end, std::string_view text);

 private:
  struct Row {
    TrackId track;
    Duration free_from;
  };

  Timeline& timeline_;
  std::string group_, name_;
  std::string_view fill_;
  std::vector<Row> rows_;
};

}  // namespace bqemu::wave
