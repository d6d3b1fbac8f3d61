#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "bqemu/board.hpp"
#include "bqemu/capture.hpp"

namespace bqemu {

struct BoardTrace {
  CaptureCheck check;  ///< with the warning "overflow" if any edge is lost
  std::uint64_t edges = 0;

  /// Since the board's power-up: overwritten, dropped, or of a transfer that a gap cut in two.
  std::uint64_t lost_edges = 0;
};

/// Puts the edges that a board has recorded through the monitor. With `follow` it goes on with the
/// new ones, until that returns false. Throws InputError for a board that records none.
BoardTrace trace(Board& board, CheckOptions options, const std::function<bool()>& follow = {});

/// The same, but if the board is lost midway, `result` has what came before the exception. The
/// waveform is written then in either case.
void trace(Board& board, CheckOptions options, const std::function<bool()>& follow,
           std::optional<BoardTrace>& result);

}  // namespace bqemu
