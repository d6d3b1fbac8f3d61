#pragma once

#include "bqemu/board.hpp"
#include "commands.hpp"

namespace bqemu::cli {

/// Fails if the store or the sensor has.
ExitStatus print_board_status(Board& board, bool as_json);

}  // namespace bqemu::cli
