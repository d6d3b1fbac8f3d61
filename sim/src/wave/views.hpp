#pragma once

// Which rows a view has, in which order and colour, and which are folded.

#include "wave/opening.hpp"

namespace bqemu::wave {

struct ChipNames {
  std::string scope, title;
};

struct View {
  Frame frame;
  std::vector<Marker> markers;
  std::vector<ChipNames> chips;
};

/// Every track, with only those unfolded that bear on the frame.
void write_detail_view(const std::filesystem::path& path, const Timeline& timeline,
                       const View& view);

/// The script, and the battery and the counters as analog traces.
void write_overview(const std::filesystem::path& path, const Timeline& timeline, const View& view);

}  // namespace bqemu::wave
